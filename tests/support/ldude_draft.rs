//! The LDUDE draft's examples and the functions of its program, for peer tests and the benchmark.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::path::Path;

use libloading::Library;
use textpress::codec::ldude::{CodePoint, Comparison, Flag};

/// The size of every buffer, as in the program's own `main`.
const ROOM: usize = 256;

type Encode = unsafe extern "C" fn(u32, *const u32, *const u8, *mut u32, *mut u8) -> c_int;
type Decode =
    unsafe extern "C" fn(c_int, *mut u8, *const c_char, *mut u32, *mut u32, *mut u8) -> c_int;

pub struct Program {
    encode: Encode,
    decode: Decode,
    label: [u8; ROOM],
    code_points: [u32; ROOM],
    flags: [u8; ROOM],
    _library: Library,
}

impl Program {
    /// Loads the `libldude.so` that `build-ldude` has left in `folder`.
    pub fn load(folder: &Path) -> Self {
        // SAFETY: the signatures are those in the draft, and the library outlives the pointers.
        unsafe {
            let library = Library::new(folder.join("libldude.so")).unwrap();
            Self {
                encode: *library.get(b"dude_encode").unwrap(),
                decode: *library.get(b"dude_decode").unwrap(),
                label: [0; ROOM],
                code_points: [0; ROOM],
                flags: [0; ROOM],
                _library: library,
            }
        }
    }

    pub fn encode(&mut self, code_points: &[u32], flags: &[u8]) -> &[u8] {
        assert_eq!(code_points.len(), flags.len());
        let (count, mut size) = (code_points.len() as u32, ROOM as u32);
        // SAFETY: both inputs have `count` items, and the output has room for `size`.
        let status = unsafe {
            (self.encode)(
                count,
                code_points.as_ptr(),
                flags.as_ptr(),
                &mut size,
                self.label.as_mut_ptr(),
            )
        };
        assert_eq!(status, 0);
        &self.label[..size as usize - 1]
    }

    /// The code points and their flags, unless the label is refused.
    pub fn decode(&mut self, label: &CStr, comparison: Comparison) -> Option<(&[u32], &[u8])> {
        assert!(label.count_bytes() < ROOM);
        let mut count = ROOM as u32;
        // SAFETY: the scratch space is no smaller than the label, and both outputs hold `count`.
        let status = unsafe {
            (self.decode)(
                (comparison == Comparison::CaseInsensitive).into(),
                self.label.as_mut_ptr(),
                label.as_ptr(),
                &mut count,
                self.code_points.as_mut_ptr(),
                self.flags.as_mut_ptr(),
            )
        };
        (status == 0).then(|| (&self.code_points[..count as usize], &self.flags[..count as usize]))
    }
}

/// Code points as the program takes them: their numbers, and their flags.
pub fn numbered(code_points: &[CodePoint]) -> (Vec<u32>, Vec<u8>) {
    code_points
        .iter()
        .map(|each| (u32::from(each.character), u8::from(each.flag == Flag::Upper)))
        .unzip()
}

/// The texts of the draft's examples, A to J.
pub fn examples() -> Vec<String> {
    let file: toml::Table =
        include_str!("../../vectors/ldude/ldude-examples.toml").parse().unwrap();
    let cases = file["case"].as_array().unwrap().iter();
    let texts = cases.filter(|case| {
        case["direction"].as_str() == Some("encode") && case.get("options").is_none()
    });
    texts.map(|case| case["input"].as_str().unwrap().trim().to_owned()).collect()
}
