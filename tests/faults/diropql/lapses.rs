//! Checks that a reader may leave out. They are no bugs, as the annexes ask for none of them.

use textpress::harness::{Suite, Verdict};

use super::shared::Hurried;
use super::{READING, reader_of};

macro_rules! lapses {
    ($($lapse:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Lapse { $($lapse),* }

        const ALL: &[Lapse] = &[$(Lapse::$lapse),*];
    };
}

lapses! {
    MagicUnchecked,
    BadCharactersSkipped,
    GroupsWrap,
    LoneCharacterIgnored,
    ReservedUnchecked,
    LastReservedUnchecked,
    LengthIgnored,
    BytesAfterPayloadIgnored,
    LengthIn32Bits,
    PadUnbounded,
    OversubscriptionUnchecked,
    CompletenessUnchecked,
    LeftoverBitsIgnored,
    SentinelsUncounted,
    IndexIgnored,
    IndexIn32Bits,
    CycleUnchecked,
    CycleCheckedOnlyAtTheEnd,
    TailUnchecked,
    PadBitsUnchecked,
    SymbolTwoAccepted,
}

#[test]
fn a_check_left_out_is_lenient_and_never_fails() {
    let suite = Suite::built_in().select(READING).unwrap();
    for lapses in ALL.chunks(1).chain([ALL]) {
        let report = suite.check(&reader_of(Hurried { bugs: Vec::new(), lapses: lapses.to_vec() }));
        assert!(report.count(Verdict::Lenient) > 0, "no vector shows {lapses:?}");
        report.assert_passed();
    }
}
