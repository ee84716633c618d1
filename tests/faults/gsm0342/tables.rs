//! The tables, as an implementer would copy them out. The long ones are read from the data file.

use std::sync::LazyLock;

use super::{Bug, Bug::*, Hurried};

const GSM: &str = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\u{1b}ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?\
                   ¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
                     └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const EXTENSION: [(char, usize); 10] = [
    ('\u{c}', 10),
    ('^', 20),
    ('{', 40),
    ('}', 41),
    ('\\', 47),
    ('[', 60),
    ('~', 61),
    (']', 62),
    ('|', 64),
    ('€', 101),
];

static ENGLISH: LazyLock<toml::Value> = LazyLock::new(|| {
    let file: toml::Table =
        include_str!("../../../src/codec/gsm0342/parameters/english.toml").parse().unwrap();
    file["language"][0].clone()
});

fn strings(list: &toml::Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap())
}

impl Hurried {
    fn misprint(self, bug: Bug, text: &str, from: &str, to: &str) -> String {
        if self.has(bug) { text.replace(from, to) } else { text.to_owned() }
    }

    /// The characters of set 1, 2 or 3, by value.
    pub fn alphabet(self, charset: usize) -> Vec<char> {
        let ascii = (0..128).map(char::from);
        match charset {
            1 if self.has(PoundIsTwo) => GSM.replace("£$", "$£").chars().collect(),
            1 if self.has(AtSignIsNul) => GSM.replace('@', "\0").chars().collect(),
            1 if self.has(UnderscoreAtAsciiPlace) => {
                GSM.replace("Δ_", "Δ§").replace("Ü§", "Ü_").chars().collect()
            }
            1 if self.has(SlashedOCasesExchanged) => GSM.replace("Øø", "øØ").chars().collect(),
            1 if self.has(PiAndPsiExchanged) => GSM.replace("ΠΨ", "ΨΠ").chars().collect(),
            1 if self.has(InvertedMarksExchanged) => {
                GSM.replace("?¡", "?¿").replace("§¿", "§¡").chars().collect()
            }
            1 if self.has(CurrencySignIsDollar) => GSM.replace('¤', "$").chars().collect(),
            1 => self.misprint(SmallCedilla, GSM, "Ç", "ç").chars().collect(),
            3 if !self.has(Cp850Is437) => {
                ascii.chain(self.misprint(Cp850HasEuro, CP850, "ı", "€").chars()).collect()
            }
            _ => {
                let high = self.misprint(Cp437AccentsExchanged, CP437, "òû", "ûò");
                ascii.chain(self.misprint(BetaForSharpS, &high, "ß", "β").chars()).collect()
            }
        }
    }

    pub fn extension(self) -> [(char, usize); 10] {
        let mut table = EXTENSION;
        if self.has(BracketsSwapped) {
            (table[5].0, table[7].0) = (']', '[');
        }
        if self.has(TildeAndCaretExchanged) {
            (table[1].0, table[6].0) = ('~', '^');
        }
        if self.has(CaretSeptetInDecimal) {
            table[1].1 = 14;
        }
        if self.has(BackslashSeptetIsAscii) {
            table[4].1 = 92;
        }
        if self.has(BarSeptetIsAscii) {
            table[8].1 = 124;
        }
        if self.has(FormFeedExtensionMissing) {
            table[0] = table[1];
        }
        table[9].1 += usize::from(self.has(EuroMisplaced));
        table
    }

    /// A lost keyword is empty.
    pub fn keywords(self) -> Vec<String> {
        let known = strings(&ENGLISH["keyword-group"][0]["entries"]);
        let copied = |word: &str| {
            let word = self.misprint(BusinessMisspelt, word, "business", "buisness");
            let word = self.misprint(KeywordGainsSpace, &word, "call", "call ");
            let word = self.misprint(AfternoonMisspelt, &word, "afternoon", "afternon");
            self.misprint(KeywordLosesSpace, &word, "have ", "have")
        };
        let mut words: Vec<_> = known.map(copied).collect();
        words.swap(2, 2 + usize::from(self.has(KeywordsOutOfOrder)));
        let gap = if self.has(KeywordGapClosed) { 126 } else { 115 };
        words.splice(gap..gap, [String::new(), String::new()]);
        words
    }

    pub fn groups(self) -> Vec<Vec<usize>> {
        let value = |c| if c == '£' && !self.has(GroupPoundIsLatin1) { 156 } else { c as usize };
        let values = |group| {
            let group = self.misprint(ParenthesesExchanged, group, "()", ")(");
            let group = self.misprint(GroupDigitsExchanged, &group, "35", "53");
            let group = self.misprint(GroupSignsExchanged, &group, "+-", "-+");
            self.misprint(FormFeedIsDollar, &group, "\u{c}", "$").chars().map(value).collect()
        };
        strings(&ENGLISH["character-group"][0]["members"]).map(values).collect()
    }

    pub fn frequencies(self, id: usize, list: &str) -> Vec<(usize, usize)> {
        let row = |row: &toml::Value| {
            let character = || row[0].as_str().unwrap().as_bytes()[0].into();
            let symbol = row[0].as_integer().unwrap_or_else(character) as usize;
            let symbol = match symbol {
                99 if self.has(PAndCExchanged) => 112,
                112 if self.has(PAndCExchanged) => 99,
                121 if self.has(YAndFExchanged) => 102,
                102 if self.has(YAndFExchanged) => 121,
                _ => symbol,
            };
            let slip = (self.has(WeightOfV) && symbol == 118 && list == "without-groups")
                || (self.has(WeightOfE) && symbol == 101 && list == "with-groups");
            let weight = match (symbol, list) {
                (100, "without-groups") if self.has(WeightOfD) => 21,
                (116, "with-groups") if self.has(WeightOfT) => 50,
                _ => row[1].as_integer().unwrap() as usize,
            };
            (symbol, weight + usize::from(slip))
        };
        let rows = ENGLISH["huffman"][id][list].as_array().unwrap().iter().map(row);
        rows.filter(|&(symbol, _)| symbol != 107 || !self.has(LeafOfKMissing)).collect()
    }
}
