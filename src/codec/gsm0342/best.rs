//! The search for the mode that gives the shortest stream without loss.

use super::mode::Mode;
use super::parameters::{Defaults, Language};
use super::{Charset, Error, Header, Processor, Settings, ucs2};
use crate::codec::show;
use crate::codec::trace::{Observer, Step, Unobserved};

impl Settings<'_> {
    /// Tries every mode, and gives that of the shortest stream that decodes to exactly `message`.
    ///
    /// Binary data is one of the modes, so text may come back as
    /// [`Message::Binary`](super::Message::Binary) of its UTF-8. [`Self::best_text_header`] avoids that.
    pub fn best_header(&self, message: impl AsRef<[u8]>) -> Result<Header, Error> {
        self.best_header_observed(message, &mut Unobserved)
    }

    /// As [`Self::best_header`], reporting the size in each mode.
    pub fn best_header_observed(
        &self,
        message: impl AsRef<[u8]>,
        observer: &mut impl Observer,
    ) -> Result<Header, Error> {
        self.best_among(&Charset::ALL, message.as_ref(), observer)
    }

    /// As [`Self::best_header`], but among the modes whose receiver knows that it gets text.
    ///
    /// None of them holds a character beyond U+FFFF, such as an emoji: that is [`Error::Unencodable`].
    pub fn best_text_header(&self, text: &str) -> Result<Header, Error> {
        self.best_among(&Charset::TEXT, text.as_bytes(), &mut Unobserved)
    }

    /// The header of the shortest stream. Of equals the first wins, so text wins over binary data.
    pub(crate) fn best_among(
        &self,
        charsets: &[Charset],
        message: &[u8],
        observer: &mut impl Observer,
    ) -> Result<Header, Error> {
        let row = str::from_utf8(message).map_or(0, ucs2::first_row);
        let mut best: Option<(usize, Header)> = None;
        // The last character set is the most general, so its refusal is the one to report.
        let mut refusal = Error::MessageTooLong { limit: self.max_characters };
        for modes in modes(self, charsets, row)?.chunk_by(|one, other| one.0 == other.0) {
            let values = match modes[0].0.encode_within(message, self.max_characters) {
                Ok(values) => values,
                Err(_) if matches!(refusal, Error::HeaderTooLong { .. }) => continue,
                Err(error) => {
                    refusal = error;
                    continue;
                }
            };
            for &(charset, header) in modes {
                let octets = header.to_bytes();
                if octets.len() > self.max_header {
                    refusal = Error::HeaderTooLong { limit: self.max_header };
                    continue;
                }
                let mode = self.mode(&header, &mut Unobserved)?;
                let size = mode
                    .restores(&values)
                    .then(|| mode.compress(&octets, &values, &mut Unobserved).len());
                observer.record(|| step(&octets, charset, size));
                if let Some(size) = size.filter(|&size| best.is_none_or(|best| size < best.0)) {
                    best = Some((size, header));
                }
            }
        }
        best.map(|best| best.1).ok_or(refusal)
    }
}

impl Mode<'_> {
    /// Whether `values` come back unchanged. Only punctuation processing can change them.
    fn restores(&self, values: &[u16]) -> bool {
        self.punctuator.is_none_or(|punctuator| {
            punctuator.decode(&punctuator.encode(values, &mut Unobserved), &mut Unobserved)
                == values
        })
    }
}

/// Every mode, in the order of their character sets.
fn modes(
    settings: &Settings<'_>,
    charsets: &[Charset],
    row: u8,
) -> Result<Vec<(Charset, Header)>, Error> {
    let of = |charset| candidates(settings, charset, row).map(move |header| (charset, header));
    let mut all = charsets.iter().copied().flat_map(of);
    let limit = settings.max_modes;
    let modes = all.by_ref().take(limit).collect();
    all.next().map_or(Ok(modes), |_| Err(Error::TooManyModes { limit }))
}

/// The shortest header of each mode in `charset`, from the mandatory mode's language down.
fn candidates(settings: &Settings<'_>, charset: Charset, row: u8) -> impl Iterator<Item = Header> {
    let languages = settings.parameters.languages.iter().rev();
    languages
        .filter_map(|(&id, language)| Some((id, language, language.defaults.as_ref()?)))
        .flat_map(move |(id, language, defaults)| {
            let headers = openings(Header::new(id), defaults, charset, row).into_iter();
            headers.flat_map(move |header| combinations(header, language, defaults, charset))
        })
}

/// The ways to choose `charset`. UCS2 starts in the first character's row or, which is now and
/// then shorter, in the other row that costs the header least.
fn openings(header: Header, defaults: &Defaults, charset: Charset, first: u8) -> Vec<Header> {
    let is_default = charset == defaults.charset;
    if charset != Charset::Ucs2 {
        return vec![if is_default { header } else { header.with_charset(charset) }];
    }
    let is_free = |row| is_default && row == defaults.row;
    let other = if is_default && !is_free(first) { defaults.row } else { (first == 0).into() };
    [first, other].map(|row| if is_free(row) { header } else { header.with_ucs2_row(row) }).into()
}

fn combinations(
    header: Header,
    language: &Language,
    defaults: &Defaults,
    charset: Charset,
) -> impl Iterator<Item = Header> {
    let with = move |header: Header, processor, id| defaults.choose(header, processor, id);
    let off_or_any = move |header: Header, processor| {
        let on = language.ids(processor, charset).map(move |id| with(header, processor, id));
        std::iter::once(header).chain(on)
    };
    (language.ids(Processor::Huffman, charset))
        .flat_map(move |id| {
            let plain = with(header, Processor::Huffman, id);
            let group = language.huffman[&(charset, id)].group;
            let has_groups = language.groups.contains_key(&(charset, group));
            std::iter::once(plain).chain(has_groups.then(|| with(plain, Processor::Groups, group)))
        })
        .flat_map(move |header| off_or_any(header, Processor::Keywords))
        .flat_map(move |header| off_or_any(header, Processor::Punctuation))
}

fn step(header: &[u8], charset: Charset, size: Option<usize>) -> Step {
    Step::new("best")
        .field("header", show::hex(header))
        .field("character set", charset)
        .field("octets", size.map_or("changes the text".to_owned(), |size| size.to_string()))
        .under("shortest-stream")
}
