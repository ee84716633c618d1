//! The vectors and the lists of their witnesses are built into the library, and Cargo cannot see
//! that by itself.

fn main() {
    println!("cargo::rerun-if-changed=vectors");
    println!("cargo::rerun-if-changed=witnesses");
}
