//! A DUDE program and an LDUDE program, each with bugs that can be switched on.

mod dude;
mod han;
mod order;
mod reordered;
mod text;

use crate::planted::Host;

pub fn hosts() -> Vec<Host> {
    vec![
        Host::new(&["ldude"], reordered::ALL, |bugs| text::Program(reordered::Ldude::new(&bugs))),
        Host::new(&["dude"], dude::ALL, |bugs| text::Program(dude::Dude::new(&bugs))),
    ]
}
