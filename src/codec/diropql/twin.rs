//! The annex's own Burrows-Wheeler transform and its inverse, which take far more than linear time.
//!
//! They are *twins*: slow, plain forms of tuned code, which must give the same results. The twins
//! of the other fast paths lie beside those paths, and are what runs when a conversion is traced.

use super::bwt::{SENTINEL, Transformed};

/// `None` is the sentinel, which sorts before every byte.
type Letter = Option<u8>;

/// Sorts every rotation of the message and its sentinel.
pub(crate) fn sort_rotations(message: &[u8]) -> Transformed {
    let marked: Vec<Letter> = message.iter().copied().map(Some).chain([None]).collect();
    let twice = marked.repeat(2);
    let mut rows: Vec<&[Letter]> = twice.windows(marked.len()).take(marked.len()).collect();
    rows.sort_unstable();
    Transformed {
        text: rows.iter().map(|row| row[message.len()].unwrap_or(SENTINEL)).collect(),
        index: rows.partition_point(|&row| row < &marked[..]) as u64,
    }
}

/// Rebuilds the matrix a column at a time, and returns the row that holds a whole message.
pub(crate) fn rebuild_matrix(Transformed { text, index }: &Transformed) -> Option<Vec<u8>> {
    let index = usize::try_from(*index).ok().filter(|&at| text.get(at) == Some(&SENTINEL))?;
    let mut rows: Vec<Vec<Letter>> = vec![Vec::new(); text.len()];
    for _ in text {
        for (at, row) in rows.iter_mut().enumerate() {
            row.insert(0, (at != index).then_some(text[at]));
        }
        rows.sort_unstable();
    }
    let (None, message) = rows[index].split_last()? else { return None };
    message.iter().copied().collect()
}
