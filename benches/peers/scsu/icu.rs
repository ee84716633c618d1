//! ICU's converter, called in process.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use libloading::Library;

#[derive(Clone, Copy)]
pub enum Way {
    Encode,
    Decode,
}

type Converter = *mut c_void;
type Open = unsafe extern "C" fn(*const c_char, *mut i32) -> Converter;
#[rustfmt::skip]
type ConvertEx = unsafe extern "C" fn(
    Converter, Converter, *mut *mut u8, *const u8, *mut *const u8, *const u8,
    *mut u16, *mut *mut u16, *mut *mut u16, *const u16, i8, i8, *mut i32,
);

/// ICU's converters and their output buffer, all reused, which favours ICU.
pub struct Icu {
    convert: ConvertEx,
    scsu: Converter,
    utf8: Converter,
    output: Vec<u8>,
    _library: Library,
}

#[allow(unsafe_code)]
impl Icu {
    pub fn open() -> Self {
        // SAFETY: the signatures are those of ucnv.h, and the library outlives the pointers.
        unsafe {
            let library = Library::new("libicuuc.so").expect("libicu-dev is needed");
            let name = |function: &str, version| format!("{function}_{version}");
            let version = (50..200)
                .find(|&version| library.get::<Open>(name("ucnv_open", version).as_bytes()).is_ok())
                .unwrap();
            let open = *library.get::<Open>(name("ucnv_open", version).as_bytes()).unwrap();
            let convert =
                *library.get::<ConvertEx>(name("ucnv_convertEx", version).as_bytes()).unwrap();
            let [scsu, utf8] = [c"SCSU", c"UTF-8"].map(|name: &CStr| open(name.as_ptr(), &mut 0));
            assert!(!scsu.is_null() && !utf8.is_null());
            Self { convert, scsu, utf8, output: Vec::new(), _library: library }
        }
    }

    pub fn convert(&mut self, way: Way, input: &[u8]) -> &[u8] {
        self.output.resize(self.output.len().max(4 * input.len() + 1), 0);
        let (to, from) = match way {
            Way::Encode => (self.scsu, self.utf8),
            Way::Decode => (self.utf8, self.scsu),
        };
        let (mut target, mut source, mut status) =
            (self.output.as_mut_ptr_range(), input.as_ptr_range(), 0);
        let start = target.start;
        // SAFETY: both ranges are live buffers. With reset and flush set, ICU uses its own pivot.
        unsafe {
            (self.convert)(
                to,
                from,
                &mut target.start,
                target.end,
                &mut source.start,
                source.end,
                ptr::null_mut(),
                ptr::null_mut(),
                ptr::null_mut(),
                ptr::null(),
                1,
                1,
                &mut status,
            );
        }
        assert!(status <= 0, "ICU failed with {status}");
        &self.output[..target.start.addr() - start.addr()]
    }
}
