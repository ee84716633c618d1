//! A hurried interpreter and program writer.

use textpress::harness::{Answer, Direction, Request};

use self::Bug::*;
use super::Outcome;
use crate::planted::{Host, bugs};

bugs! {
    WrapsAtZero: "cell-clamps",
    WrapsAt255: "cell-clamps",
    ClampsAt254: "cell-clamps change",
    SignedCells: "change initial-state",
    ClampsOnlyWhenPrinting: "cell-clamps",
    CancelsIAgainstD: "cell-clamps",
    TapeOf9999: "initial-state pointer-wraps",
    TapeOf10001: "initial-state pointer-wraps",
    TapeOf1000: "initial-state pointer-wraps",
    PointerStopsAtZero: "pointer-wraps",
    PointerStopsAtTheEnd: "pointer-wraps",
    CapitalsAreCommands: "comments",
    HashStartsAComment: "comments",
    StopsAtNul: "comments",
    LowByteOfCharacters: "comments",
    DropsZeroBytes: "output",
    PrintingClears: "output",
    NeverSkips: "loop-entry",
    NeverRepeats: "loop-repeat",
    SkipsToFirstQ: "nesting",
    RepeatsFromNearestP: "nesting",
    SkipsOneTooFar: "loop-entry",
    RepeatsOneTooFar: "loop-repeat",
    QTestsTheCellOfP: "loop-repeat",
    HighCellsAreFalse: "loop-entry loop-repeat",
    PrintsSevenBits: "output",
    DecrementStopsAtOne: "change cell-clamps",
    CellsStartAtOne: "initial-state",
    StopsAtSpace: "comments",
    PrintsLineFeedAsTwo: "output",
    RightMovesTwo: "move",
    NestsSixteenDeep: "nesting",
    OutputReversed: "output",
    RepeatsOnlyAboveOne: "loop-repeat",
    PTestsTheFirstCell: "loop-entry",
    MovingLeftClears: "move",
    OutputEndsAt256: "output",
    ZeroIsO: "comments",
    LeftWrapsOneShort: "pointer-wraps",
    PointerUnderflowsIn16Bits: "pointer-wraps",
    RightWrapsToOne: "pointer-wraps",
    LeftMovesRight: "move",
    OverflowRefused: "cell-clamps",
    CellsGoNegative: "cell-clamps",
    RunOfIInAByte: "change cell-clamps",
    PrintsInDecimal: "output",
    OutputEndsAtZero: "output",
    PlusAndMinusAreCommands: "comments",
    ReadsFirstLineOnly: "comments",
    OtherLettersRefused: "comments",
    OpenLoopsInAQueue: "nesting",
    SkipsToLastQ: "nesting loop-entry",
    ExitSkipsACommand: "loop-repeat",
    EntersOnlyAboveOne: "loop-entry",
    DecrementAlsoPrints: "change output",
    ClampsAt256: "cell-clamps",
    RightOfTheEndRefused: "pointer-wraps",
    PrintingMovesRight: "output",
    CommentHidesNextCharacter: "comments",
    JumpTargetsInAByte: "loop-entry loop-repeat",
    SkipTracksOneInnerLoop: "nesting",
    // In the writer of programs.
    TakesTheShortWayRound: "program-prints cell-clamps",
    FreshCellForEachByte: "program-prints pointer-wraps",
    SkipsRepeats: "program-prints",
    WritesCodePoints: "program-prints",
    TrimsItsInput: "program-prints",
    AssumesPrintingClears: "program-prints",
    ComparesSignedBytes: "program-prints cell-clamps",
    WritesUpToNul: "program-prints",
    // More in the interpreter.
    TapeOf30000: "initial-state pointer-wraps",
    FullCellNeverFalls: "cell-clamps change",
    LeftWrapsAtOne: "pointer-wraps move",
    OutputTrimmed: "output",
    RepeatsFromFirstP: "nesting loop-repeat",
    EntrySkipsACommand: "loop-entry",
    StopsAtNonAscii: "comments",
    // More in the writer of programs.
    StepsInSevenBits: "program-prints",
    // More in the interpreter.
    UnderflowRefused: "cell-clamps",
    RightWrapsEarly: "pointer-wraps",
    ControlBytesDropped: "output",
    QTestsTheFirstCell: "loop-repeat",
    RepeatsFromOutermostP: "nesting",
    LeftMovesTwo: "move",
    BracketsAreLoops: "comments",
    // More in the writer of programs.
    FallsOneShort: "program-prints",
    // More in the interpreter.
    LeftOfZeroRefused: "pointer-wraps",
    MovingRightClearsNewCell: "move",
    RunOfOPrintsOnce: "output",
    DecrementReadsFirstCell: "change",
    SkipLandsOnLastCommand: "loop-entry",
    RepeatsFromLastPEntered: "nesting loop-repeat",
    DigitsRefused: "comments",
    LeftOfZeroIsOne: "pointer-wraps",
    // More in the writer of programs.
    PrintsBeforeChanging: "program-prints",
}

pub fn host() -> Host {
    Host::new(&["diropql"], ALL, |bugs| {
        move |request: &Request| match request.direction() {
            Direction::Encode => Answer::from(write(request.input(), &bugs)),
            Direction::Decode => Answer::from(run(request.input(), &bugs)),
        }
    })
}

fn is_command(letter: char) -> bool {
    "lridopq".contains(letter)
}

fn without_comments_and_followers(text: &str) -> String {
    let (mut letters, mut kept) = (text.chars(), String::new());
    while let Some(letter) = letters.next() {
        if is_command(letter) {
            kept.push(letter);
        } else {
            letters.next();
        }
    }
    kept
}

/// How many commands come before the first q that does not close the p just before it.
fn distance_to_unpaired_q(code: &[char]) -> usize {
    let mut is_inside = false;
    let goes_on = |&&command: &&char| match command {
        'p' => {
            is_inside = true;
            true
        }
        'q' => std::mem::take(&mut is_inside),
        _ => true,
    };
    code.iter().take_while(goes_on).count()
}

fn run(source: &[u8], bugs: &[Bug]) -> Outcome {
    let has = |bug| bugs.contains(&bug);
    let as_read = |text: String, bug: &Bug| match bug {
        CapitalsAreCommands => text.to_lowercase(),
        HashStartsAComment => text.lines().flat_map(|line| line.split('#').next()).collect(),
        StopsAtNul => text.split('\0').take(1).collect(),
        StopsAtSpace => text.split(' ').take(1).collect(),
        StopsAtNonAscii => text.chars().take_while(char::is_ascii).collect(),
        LowByteOfCharacters => text.chars().map(|wide| char::from(wide as u8)).collect(),
        ZeroIsO => text.replace('0', "o"),
        PlusAndMinusAreCommands => text.replace('+', "i").replace('-', "d"),
        BracketsAreLoops => text.replace('[', "p").replace(']', "q"),
        ReadsFirstLineOnly => text.lines().take(1).collect(),
        RunOfIInAByte => text.replace(&"i".repeat(256), ""),
        CancelsIAgainstD => text.replace("di", "").replace("id", ""),
        CommentHidesNextCharacter => without_comments_and_followers(&text),
        _ => text,
    };
    let text = bugs.iter().fold(String::from_utf8_lossy(source).into_owned(), as_read);
    if has(OtherLettersRefused) && text.contains(|c: char| c.is_ascii_lowercase() && !is_command(c))
    {
        return Err("unknown command");
    }
    if has(DigitsRefused) && text.contains(|c: char| c.is_ascii_digit()) {
        return Err("unknown command");
    }
    let code: Vec<char> = text.chars().filter(|&letter| is_command(letter)).collect();

    let (mut partner, mut open) = (vec![0; code.len()], Vec::new());
    for (at, &command) in code.iter().enumerate() {
        if command == 'p' {
            open.insert(if has(OpenLoopsInAQueue) { 0 } else { open.len() }, at);
            if open.len() > 16 && has(NestsSixteenDeep) {
                return Err("too deep");
            }
        } else if command == 'q' {
            let start = open.pop().ok_or("unmatched q")?;
            partner[at] =
                open.first().copied().filter(|_| has(RepeatsFromOutermostP)).unwrap_or(start);
            partner[start] = at;
        }
    }
    if !open.is_empty() {
        return Err("unmatched p");
    }
    if has(JumpTargetsInAByte) {
        partner.iter_mut().for_each(|target| *target %= 256);
    }

    let pick =
        |values: &[(Bug, i32)]| values.iter().find(|(bug, _)| has(*bug)).map(|found| found.1);
    let sizes =
        [(TapeOf9999, 9_999), (TapeOf10001, 10_001), (TapeOf1000, 1_000), (TapeOf30000, 30_000)];
    let size = pick(&sizes).unwrap_or(10_000) as usize;
    let tops = [
        (ClampsAt254, 254),
        (SignedCells, 127),
        (ClampsOnlyWhenPrinting, i32::MAX),
        (ClampsAt256, 256),
    ];
    let top = pick(&tops).unwrap_or(255);
    let (mut cells, mut tested) =
        (vec![i32::from(has(CellsStartAtOne)); size], vec![0; code.len()]);
    let (mut ip, mut mp, mut entered, mut output) = (0, 0, 0, Vec::new());
    let first_p = code.iter().position(|&c| c == 'p').unwrap_or(0);
    let last_q = code.iter().rposition(|&c| c == 'q').unwrap_or(0);
    for _ in 0..1_000_001 {
        let Some(&command) = code.get(ip) else {
            if has(OutputEndsAtZero)
                && let Some(end) = output.iter().position(|&byte| byte == 0)
            {
                output.truncate(end);
            }
            return Ok(if has(OutputTrimmed) { output.trim_ascii_end().to_vec() } else { output });
        };
        let cell = cells[mp];
        let is_true = |value: i32| value != 0 && !(value > 127 && has(HighCellsAreFalse));
        match command {
            'l' if mp == 0 && has(PointerStopsAtZero) => {}
            'r' if mp == size - 1 && has(PointerStopsAtTheEnd) => {}
            'l' if mp == 0 && has(PointerUnderflowsIn16Bits) => mp = 0xFFFF % size,
            'l' if mp == 0 && has(LeftWrapsOneShort) => mp = size - 2,
            'l' if mp == 0 && has(LeftOfZeroIsOne) => mp = 1,
            'l' if mp == 1 && has(LeftWrapsAtOne) => mp = size - 1,
            'r' if mp == size - 2 && has(RightWrapsEarly) => mp = 0,
            'r' if mp == size - 1 && has(RightWrapsToOne) => mp = 1,
            'r' if mp == size - 1 && has(RightOfTheEndRefused) => return Err("end of the tape"),
            'l' if mp == 0 && has(LeftOfZeroRefused) => return Err("start of the tape"),
            'l' if has(LeftMovesRight) => mp = (mp + 1) % size,
            'l' if has(LeftMovesTwo) => mp = (mp + size - 2) % size,
            'l' if has(MovingLeftClears) => (cells[mp], mp) = (0, (mp + size - 1) % size),
            'l' => mp = (mp + size - 1) % size,
            'r' if has(MovingRightClearsNewCell) => {
                mp = (mp + 1) % size;
                cells[mp] = 0;
            }
            'r' => mp = (mp + 1 + usize::from(has(RightMovesTwo))) % size,
            'i' if cell == 255 && has(WrapsAt255) => cells[mp] = 0,
            'd' if cell == 0 && has(WrapsAtZero) => cells[mp] = 255,
            'd' if cell == 255 && has(FullCellNeverFalls) => {}
            'd' if cell == 1 && has(DecrementStopsAtOne) => {}
            'i' if cell == 255 && has(OverflowRefused) => return Err("overflow"),
            'd' if cell == 0 && has(UnderflowRefused) => return Err("underflow"),
            'd' if has(CellsGoNegative) => cells[mp] -= 1,
            'd' if has(DecrementAlsoPrints) => {
                cells[mp] = 0.max(cell - 1);
                output.push(cells[mp] as u8);
            }
            'i' => cells[mp] = top.min(cell + 1),
            'd' if has(DecrementReadsFirstCell) => cells[mp] = 0.max(cells[0] - 1),
            'd' => cells[mp] = 0.max(cell - 1),
            'o' if output.len() == 256 && has(OutputEndsAt256) => {}
            'o' if code[..ip].ends_with(&['o']) && has(RunOfOPrintsOnce) => {}
            'o' if has(OutputReversed) => output.insert(0, cell as u8),
            'o' if cell == 0 && has(DropsZeroBytes) => {}
            'o' if cell < 32 && cell != 10 && has(ControlBytesDropped) => {}
            'o' if cell == 10 && has(PrintsLineFeedAsTwo) => output.extend(b"\r\n"),
            'o' if has(PrintingClears) => output.push(std::mem::take(&mut cells[mp]) as u8),
            'o' if has(PrintsSevenBits) => output.push(cell as u8 & 0x7F),
            'o' if has(PrintsInDecimal) => output.extend(cell.to_string().bytes()),
            'o' if has(PrintingMovesRight) => {
                output.push(cell as u8);
                mp = (mp + 1) % size;
            }
            'o' => output.push(cell.min(255) as u8),
            'p' if cell == 1 && has(EntersOnlyAboveOne) => ip = partner[ip],
            'p' if is_true(cells[if has(PTestsTheFirstCell) { 0 } else { mp }])
                || has(NeverSkips) =>
            {
                (tested[ip], entered) = (mp, ip);
                ip += usize::from(has(EntrySkipsACommand));
            }
            'p' if has(SkipsToFirstQ) => ip += code[ip..].iter().take_while(|&&c| c != 'q').count(),
            'p' if has(SkipsToLastQ) => ip = last_q,
            'p' if has(SkipTracksOneInnerLoop) => ip += 1 + distance_to_unpaired_q(&code[ip + 1..]),
            'p' if has(SkipLandsOnLastCommand) => ip = ip.max(partner[ip].saturating_sub(2)),
            'p' => ip = partner[ip] + usize::from(has(SkipsOneTooFar)),
            _ if cell == 0 && has(ExitSkipsACommand) => ip += 1,
            _ if has(NeverRepeats) || cell == 1 && has(RepeatsOnlyAboveOne) => {}
            _ if has(QTestsTheFirstCell) => ip = if is_true(cells[0]) { partner[ip] } else { ip },
            _ if !is_true(cells[if has(QTestsTheCellOfP) { tested[partner[ip]] } else { mp }]) => {}
            _ if has(RepeatsFromLastPEntered) => ip = entered,
            _ if has(RepeatsFromFirstP) => ip = first_p,
            _ if has(RepeatsFromNearestP) => {
                ip = code[..ip].iter().rposition(|&c| c == 'p').unwrap()
            }
            _ => ip = partner[ip] + usize::from(has(RepeatsOneTooFar)),
        }
        ip += 1;
    }
    Err("too many steps")
}

fn write(input: &[u8], bugs: &[Bug]) -> Outcome {
    let has = |bug| bugs.contains(&bug);
    let mut values = if has(TrimsItsInput) { input.trim_ascii_end() } else { input }.to_vec();
    if has(WritesCodePoints) {
        values = String::from_utf8_lossy(&values).chars().map(|wide| wide as u8).collect();
    }
    if has(WritesUpToNul)
        && let Some(end) = values.iter().position(|&value| value == 0)
    {
        values.truncate(end);
    }
    let (mut program, mut cell) = (String::new(), 0);
    for value in values {
        if value == cell && has(SkipsRepeats) {
            continue;
        }
        if has(FreshCellForEachByte) {
            program.push('r');
            cell = 0;
        }
        let (up, down): (usize, usize) =
            (value.wrapping_sub(cell).into(), cell.wrapping_sub(value).into());
        let goes_up = match () {
            _ if has(TakesTheShortWayRound) => up < down,
            _ if has(ComparesSignedBytes) => value as i8 > cell as i8,
            _ => value > cell,
        };
        let down = down.saturating_sub(has(FallsOneShort).into());
        let mask = if has(StepsInSevenBits) { 127 } else { 255 };
        let start = program.len();
        program += &if goes_up { "i".repeat(up & mask) } else { "d".repeat(down & mask) };
        program.insert(if has(PrintsBeforeChanging) { start } else { program.len() }, 'o');
        cell = if has(AssumesPrintingClears) { 0 } else { value };
    }
    Ok(program.into_bytes())
}
