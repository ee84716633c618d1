//! Looks up the parameter sets that a header names (5.2.3).

use super::dictionary::Dictionary;
use super::groups::Groups;
use super::huffman::{Coder, Initialization, Usage};
use super::punctuation::Punctuator;
use super::reading::Reading;
use super::steps::under_each;
use super::{Charset, Error, Header, Parameters, Processor};
use crate::codec::trace::{Observer, Step};

/// The processors of one stream. Those that are off are `None`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mode<'a> {
    pub charset: Charset,
    /// The first UCS2 row, or 0.
    pub row: u8,
    pub punctuator: Option<&'a Punctuator>,
    pub dictionary: Option<&'a Dictionary>,
    pub groups: Option<&'a Groups>,
    pub huffman: &'a Initialization,
    pub reading: Reading,
}

impl<'a> Mode<'a> {
    /// The processors that `header` names, under the default reading.
    #[inline]
    pub fn of(
        header: &Header,
        parameters: &'a Parameters,
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
        let (language, defaults) = (parameters.languages.get(&header.language))
            .and_then(|language| Some((language, language.defaults.as_ref()?)))
            .ok_or_else(|| parameters.lacks_language(header.language))?;
        let (charset, row) =
            header.charset.map_or((defaults.charset, defaults.row), |chosen| (chosen, header.row));
        let id = |processor| match header.is_enabled(processor) {
            true => header.id(processor).unwrap_or(defaults.ids[processor as usize]),
            false => 0,
        };
        observer.record(|| {
            let step =
                Step::new("parameters").field("language", parameters.describe(header.language));
            let is_idle = |&set: &Processor| header.is_enabled(set) && id(set) == 0;
            let clauses = [
                ("parameter-sets", true),
                ("header-zero-id", Processor::ALL[1..].iter().any(is_idle)),
            ];
            let step = under_each(step.field("character set", charset), clauses);
            Processor::ALL.into_iter().fold(step, |step, processor| match id(processor) {
                0 if processor != Processor::Huffman => step.field(processor.set_name(), "none"),
                id => step.field(processor.set_name(), id),
            })
        });

        let key = |processor| (charset, id(processor));
        let missing = |processor| parameters.lacks_set(header.language, processor, key(processor));
        // A flag whose set has ID 0 counts as off.
        let on = |processor| Some(processor).filter(|&processor| id(processor) != 0);
        let huffman = language.huffman.get(&key(Processor::Huffman));
        let mode = Self {
            charset,
            row,
            reading: Reading::default(),
            huffman: huffman.ok_or_else(|| missing(Processor::Huffman))?,
            punctuator: on(Processor::Punctuation)
                .map(|set| language.punctuators.get(&key(set)).ok_or_else(|| missing(set)))
                .transpose()?,
            dictionary: on(Processor::Keywords)
                .map(|set| language.dictionary(key(set)).ok_or_else(|| missing(set)))
                .transpose()?,
            groups: on(Processor::Groups)
                .map(|set| {
                    language.groups.get(&key(set)).map(Box::as_ref).ok_or_else(|| missing(set))
                })
                .transpose()?,
        };
        let groups = id(Processor::Groups);
        if groups != 0 && groups != mode.huffman.group {
            return Err(Error::GroupMismatch { huffman: id(Processor::Huffman), groups });
        }
        Ok(mode)
    }

    #[inline]
    pub fn usage(&self) -> Usage {
        let (keywords, groups) = (self.dictionary.is_some(), self.groups.is_some());
        Usage { charset: self.charset, keywords, groups, reading: self.reading }
    }

    #[inline]
    pub fn coder(&self, observer: &mut impl Observer) -> Coder {
        self.huffman.coder(self.usage(), observer)
    }
}
