//! The one contract of the incremental types, which the docs of `textpress::codec` state.

use std::fmt::Debug;

use textpress::codec::yudit::{self, Format, Settings, Syntax};
use textpress::codec::{Diagnostic, ldude, scsu};

/// An error's kind and offset.
type Failure = (&'static str, Option<u64>);

fn failure(error: impl Diagnostic) -> Failure {
    (error.kind(), error.offset())
}

/// What a type does between an error and the next `finish`.
#[derive(Clone, Copy, PartialEq)]
enum AfterError {
    HoldsIt,
    IsNew,
}

/// A message, its output, and the kind of its error if it has one.
type Example<I, O> = (Vec<I>, O, Option<&'static str>);

/// One incremental type, with fixed options.
struct Incremental<T, I, O> {
    new: T,
    push: fn(&mut T, &[I], &mut O) -> Result<(), Failure>,
    finish: fn(&mut T, &mut O) -> Result<(), Failure>,
    after_error: AfterError,
}

impl<T: Clone, I: Debug, O: Default + Debug + PartialEq> Incremental<T, I, O> {
    fn convert<'a>(
        &self,
        value: &mut T,
        pieces: impl IntoIterator<Item = &'a [I]>,
    ) -> (O, Result<(), Failure>)
    where
        I: 'a,
    {
        let mut output = O::default();
        let pushed =
            pieces.into_iter().try_for_each(|piece| (self.push)(value, piece, &mut output));
        let finished = (self.finish)(value, &mut output);
        if pushed.is_err() {
            assert_eq!(
                finished,
                if self.after_error == AfterError::HoldsIt { pushed } else { Ok(()) }
            );
        }
        (output, pushed.and(finished))
    }

    /// Some of the examples must leave state behind that would change the result of others.
    fn assert_contract(&self, examples: &[Example<I, O>]) {
        for (message, output, kind) in examples {
            let whole = self.convert(&mut self.new.clone(), [&message[..]]);
            assert_eq!((&whole.0, whole.1.err().map(|(kind, _)| kind)), (output, *kind));
            for cut in 0..=message.len() {
                let pieces = [&message[..cut], &[], &message[cut..]];
                assert_eq!(self.convert(&mut self.new.clone(), pieces), whole, "cut at {cut}");
            }
            assert_eq!(self.convert(&mut self.new.clone(), message.chunks(1)), whole);

            for (earlier, ..) in examples {
                let mut used = self.new.clone();
                let _ = self.convert(&mut used, [&earlier[..]]);
                for mut used in [used.clone(), used] {
                    assert_eq!(self.convert(&mut used, [&message[..]]), whole, "after {earlier:?}");
                    // A second `finish` ends an empty message.
                    assert_eq!(self.convert(&mut used, []), (O::default(), Ok(())));
                    assert_eq!(self.convert(&mut used, [&message[..]]), whole);
                }
                self.assert_state_after_error(earlier, message, &whole);
            }
        }
    }

    /// Pushes `next` straight after an error in `bad`, with no `finish` between them.
    fn assert_state_after_error(&self, bad: &[I], next: &[I], alone: &(O, Result<(), Failure>)) {
        let (mut value, mut output) = (self.new.clone(), O::default());
        let Err(error) = (self.push)(&mut value, bad, &mut output) else { return };
        if self.after_error == AfterError::IsNew {
            return assert_eq!(&self.convert(&mut value, [next]), alone);
        }
        assert_eq!((self.push)(&mut value, next, &mut output), Err(error));
        assert_eq!((self.finish)(&mut value, &mut output), Err(error));
        assert_eq!(output, self.convert(&mut value, [bad]).0);
    }
}

fn characters(text: &str) -> Vec<char> {
    text.chars().collect()
}

fn units(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

const SCSU_STREAMS: [(&[u8], &str, Option<&str>); 6] = [
    (b"\x12\x9C\xBE\xC1\xBA\xB2\xB0", "Москва", None),
    (b"\xE9", "é", None),
    (b"\x0F\x4E\x2D\xD8\x3D\xDE\x00", "中😀", None),
    (b"\x18\x08\xB4", "д", None),
    (b"\x12\xB4\x0Ca", "д", Some("reserved-byte")),
    (b"a\x0F\x4E", "a", Some("cut-off")),
];

#[test]
fn the_scsu_decoder_keeps_it() {
    let new = scsu::Decoder::default();
    Incremental {
        new: new.clone(),
        push: |decoder, bytes, text| decoder.push(bytes, text).map_err(failure),
        finish: |decoder, text| decoder.finish(text).map_err(failure),
        after_error: AfterError::HoldsIt,
    }
    .assert_contract(
        &SCSU_STREAMS.map(|(bytes, text, kind)| (bytes.into(), text.to_owned(), kind)),
    );
    Incremental {
        new,
        push: |decoder, bytes, units| decoder.push_utf16(bytes, units).map_err(failure),
        finish: |decoder, units| decoder.finish_utf16(units).map_err(failure),
        after_error: AfterError::HoldsIt,
    }
    .assert_contract(&SCSU_STREAMS.map(|(bytes, text, kind)| (bytes.into(), units(text), kind)));
}

#[test]
fn the_scsu_encoder_keeps_it() {
    // Each of these has only one shortest encoding.
    let texts: [(&str, &[u8]); 3] =
        [("Москва", b"\x12\x9C\xBE\xC1\xBA\xB2\xB0"), ("é", b"\xE9"), ("中文字", b"\x0FN-e\x87[W")];
    for effort in [scsu::Effort::default(), scsu::Effort::Best] {
        let new = scsu::Encoder::default().effort(effort);
        Incremental {
            new: new.clone(),
            push: |encoder, text: &[char], bytes| {
                encoder.push(&String::from_iter(text), bytes);
                Ok(())
            },
            finish: |encoder, bytes| encoder.finish(bytes).map_err(failure),
            after_error: AfterError::HoldsIt,
        }
        .assert_contract(&texts.map(|(text, bytes)| (characters(text), bytes.to_vec(), None)));

        let mut examples = texts.map(|(text, bytes)| (units(text), bytes.to_vec(), None)).to_vec();
        examples.push((vec![0x61, 0xDC00, 0x62], b"a".into(), Some("lone-surrogate")));
        examples.push((vec![0x61, 0xD800], b"a".into(), Some("lone-surrogate")));
        Incremental {
            new,
            push: |encoder, units, bytes| encoder.push_utf16(units, bytes).map_err(failure),
            finish: |encoder, bytes| encoder.finish(bytes).map_err(failure),
            after_error: AfterError::HoldsIt,
        }
        .assert_contract(&examples);
    }
}

/// The start of the draft's examples B and J.
const LABELS: [(&str, &str); 3] = [("세계의", "5szf8pt3b"), ("Proč", "uAukfyc"), ("a-a", "b-a")];

#[test]
fn the_ldude_decoder_keeps_it() {
    let code_points = |text: &str| Vec::from_iter(text.chars().map(ldude::CodePoint::from));
    let mut examples = LABELS.map(|(text, label)| (label.into(), code_points(text), None)).to_vec();
    for (label, kind) in [("blb", "not-base-32"), ("btt", "cut-off"), ("bTb", "misplaced-capital")]
    {
        examples.push((label.into(), code_points("a"), Some(kind)));
    }
    Incremental {
        new: ldude::Decoder::new(ldude::Variant::Ldude)
            .comparison(ldude::Comparison::CaseSensitive),
        push: |decoder, label, code_points| decoder.push(label, code_points).map_err(failure),
        finish: |decoder, _| decoder.finish().map_err(failure),
        after_error: AfterError::HoldsIt,
    }
    .assert_contract(&examples);
}

#[test]
fn the_ldude_encoder_keeps_it() {
    Incremental {
        new: ldude::Encoder::new(ldude::Variant::Ldude),
        push: |encoder, text: &[char], label| {
            encoder.push_str(&String::from_iter(text), label);
            Ok(())
        },
        finish: |encoder, _| {
            encoder.finish();
            Ok(())
        },
        after_error: AfterError::HoldsIt,
    }
    .assert_contract(&LABELS.map(|(text, label)| (characters(text), Vec::from(label), None)));
}

/// After `s` a converter must wait for what follows, in either direction.
fn map_with_look_ahead() -> yudit::Map {
    let source = b"\"s=0x441\",\n\"sh=0x448\",\n\"h=0x445\",\n\"x=0x441 0x445\",";
    yudit::compile(source, Syntax::Kmap, Format::NtoN).unwrap().map
}

#[test]
fn the_yudit_decoder_keeps_it() {
    let examples = [("shs", "шс", None), ("h", "х", None), ("hs?h", "хс", Some("unmapped"))];
    Incremental {
        new: yudit::Decoder::new(&map_with_look_ahead(), &Settings::default()).unwrap(),
        push: |decoder, codes, text| decoder.push(codes, text).map_err(failure),
        finish: |decoder, text| decoder.finish(text).map_err(failure),
        after_error: AfterError::IsNew,
    }
    .assert_contract(&examples.map(|(codes, text, kind)| (codes.into(), text.to_owned(), kind)));
}

#[test]
fn the_yudit_encoder_keeps_it() {
    let examples = [("схс", "xs", None), ("х", "h", None), ("шс?х", "shs", Some("unmapped"))];
    Incremental {
        new: yudit::Encoder::new(&map_with_look_ahead(), &Settings::default()).unwrap(),
        push: |encoder, text: &[char], codes| {
            encoder.push(&String::from_iter(text), codes).map_err(failure)
        },
        finish: |encoder, codes| encoder.finish(codes).map_err(failure),
        after_error: AfterError::IsNew,
    }
    .assert_contract(
        &examples.map(|(text, codes, kind)| (characters(text), Vec::from(codes), kind)),
    );
}
