//! A hurried interpreter and program writer.

use textpress::harness::{Answer, Direction, Request};

use self::Fault::*;
use super::Outcome;
use crate::{assert_all_caught, faults};

faults! {
    WrapsAtZero,
    WrapsAt255,
    ClampsAt254,
    SignedCells,
    ClampsOnlyWhenPrinting,
    CancelsIAgainstD,
    TapeOf9999,
    TapeOf10001,
    TapeOf100000,
    TapeOf1000,
    PointerStopsAtZero,
    PointerStopsAtTheEnd,
    CapitalsAreCommands,
    HashStartsAComment,
    StopsAtNul,
    LowByteOfCharacters,
    PrintsUtf8,
    DropsZeroBytes,
    PrintingClears,
    NeverSkips,
    NeverRepeats,
    SkipsToFirstQ,
    RepeatsFromNearestP,
    SkipsOneTooFar,
    RepeatsOneTooFar,
    QTestsTheCellOfP,
    HighCellsAreFalse,
    // In the writer of programs.
    TakesTheShortWayRound,
    FreshCellForEachByte,
    SkipsRepeats,
    WritesCodePoints,
    TrimsItsInput,
}

#[test]
fn every_fault_is_caught() {
    assert_all_caught(&["diropql"], ALL, |fault| {
        move |request: &Request| match request.direction() {
            Direction::Encode => Answer::from(write(request.input(), fault)),
            Direction::Decode => Answer::from(run(request.input(), fault)),
        }
    });
}

fn run(source: &[u8], fault: Option<Fault>) -> Outcome {
    let has = |candidate| fault == Some(candidate);
    let mut text = String::from_utf8_lossy(source).into_owned();
    text = match fault {
        Some(CapitalsAreCommands) => text.to_lowercase(),
        Some(HashStartsAComment) => text.lines().flat_map(|line| line.split('#').next()).collect(),
        Some(StopsAtNul) => text.split('\0').take(1).collect(),
        Some(LowByteOfCharacters) => text.chars().map(|wide| char::from(wide as u8)).collect(),
        Some(CancelsIAgainstD) => text.replace("di", "").replace("id", ""),
        _ => text,
    };
    let code: Vec<char> = text.chars().filter(|&letter| "lridopq".contains(letter)).collect();

    let (mut partner, mut open) = (vec![0; code.len()], Vec::new());
    for (at, &command) in code.iter().enumerate() {
        if command == 'p' {
            open.push(at);
        } else if command == 'q' {
            partner[at] = open.pop().ok_or("unmatched q")?;
            let start = partner[at];
            partner[start] = at;
        }
    }
    if !open.is_empty() {
        return Err("unmatched p");
    }

    let size = match fault {
        Some(TapeOf9999) => 9_999,
        Some(TapeOf10001) => 10_001,
        Some(TapeOf100000) => 100_000,
        Some(TapeOf1000) => 1_000,
        _ => 10_000,
    };
    let top = match fault {
        Some(ClampsAt254) => 254,
        Some(SignedCells) => 127,
        Some(ClampsOnlyWhenPrinting) => i32::MAX,
        _ => 255,
    };
    let (mut cells, mut tested) = (vec![0_i32; size], vec![0; code.len()]);
    let (mut ip, mut mp, mut output) = (0, 0, Vec::new());
    for _ in 0..300_000 {
        let Some(&command) = code.get(ip) else { return Ok(output) };
        let cell = cells[mp];
        let is_true = |value: i32| value != 0 && !(has(HighCellsAreFalse) && value > 127);
        match command {
            'l' if mp == 0 && has(PointerStopsAtZero) => {}
            'r' if mp == size - 1 && has(PointerStopsAtTheEnd) => {}
            'l' => mp = (mp + size - 1) % size,
            'r' => mp = (mp + 1) % size,
            'i' if cell == 255 && has(WrapsAt255) => cells[mp] = 0,
            'd' if cell == 0 && has(WrapsAtZero) => cells[mp] = 255,
            'i' => cells[mp] = top.min(cell + 1),
            'd' => cells[mp] = 0.max(cell - 1),
            'o' if cell == 0 && has(DropsZeroBytes) => {}
            'o' if has(PrintsUtf8) => output.extend(char::from(cell as u8).to_string().bytes()),
            'o' if has(PrintingClears) => output.push(std::mem::take(&mut cells[mp]) as u8),
            'o' => output.push(cell.min(255) as u8),
            'p' if is_true(cell) || has(NeverSkips) => tested[ip] = mp,
            'p' if has(SkipsToFirstQ) => ip += code[ip..].iter().take_while(|&&c| c != 'q').count(),
            'p' => ip = partner[ip] + usize::from(has(SkipsOneTooFar)),
            _ if has(NeverRepeats) => {}
            _ if !is_true(cells[if has(QTestsTheCellOfP) { tested[partner[ip]] } else { mp }]) => {}
            _ if has(RepeatsFromNearestP) => {
                ip = code[..ip].iter().rposition(|&c| c == 'p').unwrap()
            }
            _ => ip = partner[ip] + usize::from(has(RepeatsOneTooFar)),
        }
        ip += 1;
    }
    Err("too many steps")
}

fn write(input: &[u8], fault: Option<Fault>) -> Outcome {
    let values: Vec<u8> = match fault {
        Some(WritesCodePoints) => String::from_utf8_lossy(input).chars().map(|c| c as u8).collect(),
        Some(TrimsItsInput) => input.trim_ascii_end().to_vec(),
        _ => input.to_vec(),
    };
    let (mut program, mut cell) = (String::new(), 0);
    for value in values {
        let (up, down) = (value.wrapping_sub(cell).into(), cell.wrapping_sub(value).into());
        program += &match fault {
            Some(FreshCellForEachByte) => "r".to_owned() + &"i".repeat(value.into()),
            Some(SkipsRepeats) if value == cell => continue,
            Some(TakesTheShortWayRound) if up < down => "i".repeat(up),
            Some(TakesTheShortWayRound) => "d".repeat(down),
            _ if value > cell => "i".repeat(up),
            _ => "d".repeat(down),
        };
        program.push('o');
        cell = value;
    }
    Ok(program.into_bytes())
}
