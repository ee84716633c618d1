//! The mistakes that can be switched on.

use crate::planted::Set;

crate::planted::bugs! {
    /// The punctuation flag and the group flag have each other's bits.
    FlagsSwapped: "header-first-octet",
    /// A repeated extension is shifted in at the low end.
    NibblesHighFirst: "header-extensions",
    /// An extension is ORed into the default ID, and does not replace it.
    DefaultNotCleared: "header-extensions",
    /// The first language extension replaces the language, as the other types do.
    LanguageReplaced: "header-language",
    /// Character set 3 is taken for code page 437 too.
    SecondCodePageIgnored: "header-charset",
    /// A character set that follows a row does not switch UCS2 off.
    RowAlwaysWins: "header-row",
    /// The extension types of the punctuator and the character group are swapped.
    IdTypesSwapped: "header-ids",
    /// Extension type 7 is skipped.
    ReservedTypeSkipped: "header-reserved",
    /// The keyword flag switches the dictionary on even if its ID is 0.
    ZeroDictionaryOn: "header-zero-id",
    /// A language's sets are used whatever the character set.
    SetCharsetUnchecked: "parameter-sets",

    /// The encoder puts the count in a last octet that has six data bits.
    FooterSharesSix: "footer-shared footer-own-octet",
    /// The encoder writes no footer after data that fills its last octet.
    NoFooterAfterFullOctet: "footer-own-octet",
    /// The decoder takes four bits for the count.
    FooterMaskWide: "footer-shared footer-own-octet",
    /// A field that runs past the end of the data is filled with zeros.
    FieldEndUnchecked: "data-complete",

    /// GSM value 9 is the small c with cedilla.
    SmallCedilla: "charset-conversion",
    /// Code page 437 has a beta in place of the sharp s.
    BetaForSharpS: "charset-conversion",
    /// A character beyond U+FFFF is cut to 16 bits.
    AstralTruncated: "charset-failure",
    /// The closing bracket and the tilde have each other's extension septets.
    ExtensionEntriesSwapped: "gsm-extension",
    /// An escape with no extension is dropped along with its septet.
    UnknownEscapeDropped: "gsm-escape-fallback",
    /// Only ASCII letters change case.
    AsciiCaseOnly: "case-conversion",

    /// The encoder does not skip leading spaces.
    LeadingSpaceKept: "punctuation-spaces",
    /// The encoder writes out a last space.
    TrailingSpaceKept: "punctuation-spaces",
    /// The semicolon is missing from the characters that imply a space.
    SemicolonImpliesNothing: "punctuation-implied-space",
    /// The decoder puts a space back after the last character too.
    SpaceAfterLast: "punctuation-implied-space",
    /// The carriage return is missing from the characters that end a sentence.
    ReturnEndsNothing: "punctuation-sentence-case",
    /// The decoder spends a pending capital on the space that it put back.
    CapitalSpentOnSpace: "punctuation-sentence-case",
    /// The encoder lowers an I before a space without looking at what precedes it.
    WordStartUnchecked: "punctuation-word-case",
    /// The range of digits stops short of 9.
    NineIsNoDigit: "punctuation-no-separator",
    /// The decoder adds no full stop after a full stop.
    StopNotDoubled: "punctuation-terminator",

    /// The codes for upper case and capitalized are swapped.
    CaseCodesSwapped: "keywords-case",
    /// The width of the ID is that of the number of entries, not of the last ID.
    IdWidthFromCount: "keywords-fields",
    /// The encoder writes the prefix bit before the ID.
    PrefixBitEarly: "keywords-fields",
    /// A whole match must be longer than the threshold.
    ThresholdExclusive: "keywords-threshold",
    /// The decoder adds only the threshold to a partial length.
    PartialBaseShort: "keywords-partial",
    /// The encoder does not look for a keyword straight after another.
    NoSearchAfterKeyword: "keywords-choice",
    /// A partial match needs no more characters than a whole one.
    PartialThresholdLow: "keywords-threshold",
    /// The prefix is left out of the characters that a match consumes.
    PrefixNotConsumed: "keywords-prefix",
    /// The decoder takes a partial match from the entry in lower case.
    PartialLosesCase: "keywords-expansion",
    /// The entry "business" is misspelt.
    EntryMisspelt: "english-keywords",

    /// The decoder starts in row 0.
    DecoderStartsInRowZero: "ucs2-first-row",
    /// The encoder does not store the row that it has just announced.
    RowNotStored: "ucs2-row-change",
    /// The decoder sign-extends the low octet before it joins the row.
    LowOctetSigned: "ucs2-low-octets",

    /// A held character is not released before a keyword.
    HeldPastKeyword: "groups-keyword",
    /// The last character is held like any other, and so lost.
    LastCharacterHeld: "groups-literal",
    /// The encoder signals a return to the base group but stays where it was.
    ReturnNotStored: "groups-return",
    /// The symbols that lead out of group 2 are swapped.
    TransitionRowSwapped: "groups-symbols",
    /// The parentheses are in each other's places in group 2.
    ParenthesesSwapped: "english-groups",
    /// Any character that would be held confirms the held one's group.
    HeldGroupNotCompared: "groups-change",
    /// A character of no group is counted to the base group.
    StrangerInBaseGroup: "groups-fold",

    /// The row symbol is left out only for the GSM alphabet.
    RowLeafKept: "huffman-initial-leaves",
    /// A new parent goes before the nodes of its weight.
    ParentBeforeEquals: "huffman-build",
    /// The encoder gathers a code in 8 bits, and loses the rest of a longer one.
    CodeRegisterNarrow: "huffman-code",
    /// After a swap, the update goes on from the node's old parent.
    OldParentUpdated: "huffman-update",
    /// The search for the node to swap with stops after one step.
    SwapsWithNeighbour: "huffman-update",
    /// Character 128 is sent with the 7-bit escape.
    EscapeBoundary: "huffman-new-character",
    /// The decoder does not set the top bit after the 8-bit escape.
    TopBitForgotten: "huffman-new-character",
    /// Control symbols never gain weight.
    ControlsNotCounted: "huffman-options",
    /// Halving rounds down.
    HalvingRoundsDown: "huffman-rescale",
    /// The weights are halved one update early.
    HalvingEarly: "huffman-rescale",
    /// With groups, u has the weight that it has without them.
    WeightFromOtherTable: "english-frequencies",
}

/// The bugs that are on.
#[derive(Clone, Copy)]
pub(super) struct Bugs(Set);

impl Bugs {
    pub fn new(bugs: &[Bug]) -> Self {
        Self(Set::of(bugs.iter().map(|&bug| bug as usize)))
    }

    pub fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    /// `wrong` if the bug is on, and otherwise `right`.
    pub fn pick<T>(&self, bug: Bug, wrong: T, right: T) -> T {
        if self.has(bug) { wrong } else { right }
    }
}
