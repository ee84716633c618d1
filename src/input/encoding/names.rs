//! The names that people type for an encoding.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252, WINDOWS_1254};

use super::{ByteOrder, Encoding, Subset};

static ASCII: Subset =
    Subset { name: "ASCII", last_own: 0x7F, first_shared: None, superset: WINDOWS_1252 };
static LATIN_1: Subset =
    Subset { name: "ISO-8859-1", last_own: 0xFF, first_shared: None, superset: WINDOWS_1252 };
static LATIN_5: Subset =
    Subset { name: "ISO-8859-9", last_own: 0x9F, first_shared: Some(0xA0), superset: WINDOWS_1254 };
static THAI: Subset =
    Subset { name: "ISO-8859-11", last_own: 0x9F, first_shared: Some(0xA0), superset: WINDOWS_874 };
static TIS_620: Subset =
    Subset { name: "TIS-620", last_own: 0x7F, first_shared: Some(0xA1), superset: WINDOWS_874 };

impl Encoding {
    /// The encoding with this name, in any letter case and with any punctuation.
    pub fn named(name: &str) -> Option<Self> {
        let bare = name.trim().to_ascii_lowercase().replace(['-', '_', ' ', '.', ':'], "");
        Some(match bare.as_str() {
            "utf8" | "cp65001" => Self::Utf8,
            "utf8sig" | "utf8bom" => Self::MarkedUtf8,
            "utf16" => Self::Utf16(ByteOrder::Unstated),
            "utf16le" => Self::Utf16(ByteOrder::Little),
            "utf16be" => Self::Utf16(ByteOrder::Big),
            "utf32" | "ucs4" => Self::Utf32(ByteOrder::Unstated),
            "utf32le" | "ucs4le" => Self::Utf32(ByteOrder::Little),
            "utf32be" | "ucs4be" => Self::Utf32(ByteOrder::Big),
            "ascii" | "usascii" | "us" | "ansix341968" | "ansix341986" | "iso646us" | "isoir6"
            | "cp367" | "ibm367" | "csascii" => Self::Subset(&ASCII),
            "iso88591" | "iso885911987" | "latin1" | "l1" | "isoir100" | "cp819" | "ibm819"
            | "csisolatin1" => Self::Subset(&LATIN_1),
            "iso88599" | "iso885991989" | "latin5" | "l5" | "isoir148" | "csisolatin5" => {
                Self::Subset(&LATIN_5)
            }
            "iso885911" => Self::Subset(&THAI),
            "tis620" => Self::Subset(&TIS_620),
            _ => match [name, &bare, &whatwg_label(&bare)].into_iter().find_map(labelled)? {
                known if known == UTF_8 => Self::Utf8,
                known if known == UTF_16LE => Self::Utf16(ByteOrder::Unstated),
                known if known == UTF_16BE => Self::Utf16(ByteOrder::Big),
                legacy => Self::Legacy(legacy),
            },
        })
    }
}

fn labelled(label: &str) -> Option<&'static encoding_rs::Encoding> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
}

/// How the WHATWG standard spells a name that has lost its punctuation, or that Windows, Python or
/// Java uses.
fn whatwg_label(bare: &str) -> String {
    let known = match bare {
        "shiftjis" | "cp932" | "windows932" | "windows31j" | "mskanji" => "shift_jis",
        "cp936" | "ms936" | "windows936" | "euccn" => "gbk",
        "cp949" | "ms949" | "windows949" | "uhc" => "euc-kr",
        "cp950" | "ms950" | "windows950" | "big5hkscs" => "big5",
        "cp874" | "ms874" => "windows-874",
        "latin7" => "iso-8859-13",
        "latin8" => "iso-8859-14",
        "latin9" => "iso-8859-15",
        "latin10" => "iso-8859-16",
        "iso2022jp" => "iso-2022-jp",
        "macroman" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        _ => bare,
    };
    let stems = [("windows", "windows"), ("iso8859", "iso-8859"), ("euc", "euc"), ("koi8", "koi8")];
    let hyphenated = |(stem, spelled)| Some(format!("{spelled}-{}", bare.strip_prefix(stem)?));
    let spelled = stems.into_iter().filter(|_| known == bare).find_map(hyphenated);
    spelled.unwrap_or_else(|| known.to_owned())
}
