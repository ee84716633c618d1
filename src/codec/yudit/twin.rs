//! The lookup rules, one step at a time. Traces come from here, and the fast path must agree.

use std::iter;

use super::map::Body;
use super::rules::{Rules, Stop};
use super::section::Chain;
use super::{Direction, Entry, Error, Map, Section, Settings, Umap, Width};
use crate::codec::show::hex;
use crate::codec::trace::{Observer, Step};

pub(crate) fn convert(
    map: &Map,
    direction: Direction,
    input: &[u8],
    settings: &Settings,
    output: &mut Vec<u8>,
    observer: &mut impl Observer,
) -> Result<(), Error> {
    let chain = map.chain(direction);
    let rules = Rules::new(map, direction, &chain, settings)?;
    let mut twin = Twin { rules, input, output, observer };
    let mut at = 0;
    while at < input.len() {
        let matched = match &map.body {
            Body::Umap(umap) => twin.look_up_cell(umap, at),
            Body::NtoN(..) => twin.look_up_chain(&chain, at),
        };
        let end = matched.and_then(|end| end.map_or_else(|| twin.unmapped(at), Ok));
        at = end.map_err(|stop| twin.rules.error(stop, at as u64))?;
    }
    Ok(())
}

struct Twin<'a, O> {
    rules: Rules,
    input: &'a [u8],
    output: &'a mut Vec<u8>,
    observer: &'a mut O,
}

/// Where the input goes on after a match, or `None` if there was no match.
type Matched = Result<Option<usize>, Stop>;

impl<O: Observer> Twin<'_, O> {
    fn look_up_cell(&mut self, umap: &Umap, at: usize) -> Matched {
        let Some((word, size)) = self.rules.read_word(&self.input[at..]) else { return Ok(None) };
        let direction = self.rules.direction;
        let cell = umap.cell(direction, word);
        self.observer.record(|| {
            let step = Step::new("cell").field("byte", at).field("word", direction.show(word));
            match cell {
                Some((index, value)) => step
                    .under(if value == 0 { "umap-zero" } else { "umap-index" })
                    .under(if value == 0 { "umap-index" } else { "umap-bounds" })
                    .field("cell", index)
                    .field("result", Width::Bits16.show(&[value.into()])),
                None => step.under("umap-bounds").field("cell", "none").field("result", ""),
            }
        });
        let Some((_, value @ 1..)) = cell else { return Ok(None) };
        self.rules.write_word(value.into(), self.output)?;
        Ok(Some(at + size))
    }

    fn look_up_chain(&mut self, chain: &Chain<'_>, start: usize) -> Matched {
        let mut at = start;
        let mut results = Vec::new();
        for (number, section) in chain {
            let Some(entry) = self.look_up_section(*number, section, chain.len() > 1, at) else {
                return Ok(None);
            };
            let consumed = words(&self.rules, &self.input[at..]).take(entry.consumed);
            at += consumed.map(|(_, size)| size).sum::<usize>();
            results.push(entry.result());
        }
        if at == start {
            return Ok(None);
        }
        if let [result] = results[..] {
            self.rules.write_result(result, self.output)?;
        } else {
            let sum =
                results.iter().filter_map(|result| result.first()).map(|&w| u64::from(w)).sum();
            self.observer.record(|| {
                let step = Step::new("lookup").under("chain-sum").field("byte", start);
                let step = step.field("section", "sum").field("entry", "").field("key", "");
                step.field("consumes", "").field("result", format_args!("{sum:04X}"))
            });
            self.rules.write_word(sum, self.output)?;
        }
        Ok(Some(at))
    }

    fn look_up_section<'s>(
        &mut self,
        number: usize,
        section: &'s Section,
        is_chained: bool,
        at: usize,
    ) -> Option<&'s Entry> {
        let words = || words(&self.rules, &self.input[at..]).map(|(word, _)| word);
        let mut wanted_more = false;
        let end = iter::from_fn(|| {
            wanted_more = true;
            None
        });
        let found = section.find(words().chain(end));
        let entry = found.map(|index| &section.entries[index]);
        self.observer.record(|| {
            let shown = |show: &dyn Fn(&Entry) -> String| entry.map(show).unwrap_or_default();
            let step = (wanted_more.then_some("end-of-input").into_iter())
                .chain(found.into_iter().flat_map(|index| section.special_rules(index)))
                .chain(["longest-match"])
                .chain(found.map(|_| "key-to-result"))
                .chain(is_chained.then_some("chain-order"))
                .chain(section.machine.as_ref().map(|_| "machine-match"))
                .fold(Step::new("lookup"), Step::under)
                .field("byte", at)
                .field("section", number)
                .field("entry", found.map_or("none".to_owned(), |index| index.to_string()))
                .field("key", shown(&|entry| section.key_width.show(entry.key())))
                .field("consumes", shown(&|entry| entry.consumed.to_string()))
                .field("result", shown(&|entry| section.result_width.show(entry.result())));
            let Some(machine) = &section.machine else { return step };
            let width = section.key_width;
            let bytes = (words().take_while(|&word| word <= width.max_value()))
                .flat_map(|word| word.to_be_bytes().into_iter().skip(4 - width.bytes()));
            step.field("machine", machine.walk(bytes))
        });
        entry
    }

    fn unmapped(&mut self, at: usize) -> Result<usize, Stop> {
        let start = self.output.len();
        let size = self.rules.write_unmapped(&self.input[at..], self.output)?;
        self.observer.record(|| {
            Step::new("unmapped")
                .under("unmapped")
                .field("byte", at)
                .field("input", hex(&self.input[at..at + size]))
                .field("output", hex(&self.output[start..]))
        });
        Ok(at + size)
    }
}

/// The whole words of `input`, each with its size in bytes.
fn words<'a>(rules: &'a Rules, mut input: &'a [u8]) -> impl Iterator<Item = (u32, usize)> + 'a {
    iter::from_fn(move || rules.read_word(input).inspect(|(_, size)| input = &input[*size..]))
}
