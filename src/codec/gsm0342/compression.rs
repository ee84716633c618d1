//! Compression (6.1.1): each processor in turn, over the whole message.

use super::bits::{BitWriter, Bits};
use super::mode::Mode;
use super::token::Token;
use super::{Charset, footer, ucs2};
use crate::codec::trace::{Observer, Step};

impl Mode<'_> {
    /// Steps 4 to 11 of Table 9.
    pub fn compress(&self, header: &[u8], values: &[u16], observer: &mut impl Observer) -> Vec<u8> {
        let stripped = self.punctuator.map(|punctuator| punctuator.encode(values, observer));
        let values = stripped.as_deref().unwrap_or(values);
        self.write(header, &self.tokens(values, observer), observer)
    }

    /// The stream of `tokens`: their codes and fields, between the header and the footer.
    #[inline]
    pub fn write(&self, header: &[u8], tokens: &[Token], observer: &mut impl Observer) -> Vec<u8> {
        let mut stream = Vec::with_capacity(header.len() + tokens.len() + 16);
        stream.extend_from_slice(header);
        let mut data = BitWriter::after(stream);
        let mut coder = self.coder(observer);
        for &token in tokens {
            coder.encode(token.symbol(), &mut data, observer);
            if let Some(field) = self.field(token) {
                data.write(field);
            }
        }
        footer::write(data, header.len(), observer)
    }

    /// Steps 6 to 8 of Table 9, without the Huffman coding.
    pub fn tokens(&self, values: &[u16], observer: &mut impl Observer) -> Vec<Token> {
        let mut tokens = match self.dictionary {
            Some(dictionary) => dictionary.encode(values, observer),
            None => values.iter().copied().map(Token::Character).collect(),
        };
        if self.charset == Charset::Ucs2 {
            tokens = ucs2::encode(&tokens, self.row, observer);
        }
        if let Some(groups) = self.groups {
            tokens = groups.encode(&tokens, observer);
        }
        tokens
    }

    /// The bits that follow a token's code.
    #[inline]
    pub fn field(&self, token: Token) -> Option<Bits> {
        match token {
            Token::Keyword(found) => self.dictionary.map(|dictionary| dictionary.bits(found)),
            Token::Row(row) => Some(Bits::new(row, u8::BITS)),
            Token::Character(_) | Token::Transition(_) => None,
        }
    }
}

/// Sets a stream's size against what its message takes in a text message without compression.
pub(super) fn size_step(message: &[u8], stream: &[u8]) -> Step {
    let (packing, octets) = if let Ok(septets) = Charset::Gsm.encode(message) {
        ("7-bit packing", (septets.len() * 7).div_ceil(8))
    } else if let Ok(values) = Charset::Ucs2.encode(message) {
        ("UCS2", values.len() * 2)
    } else {
        ("8-bit data", message.len())
    };
    let step = Step::new("size").field("stream", stream.len()).field(packing, octets);
    match (stream.len() * 100 + octets / 2).checked_div(octets) {
        Some(percent) => step.field("ratio", format_args!("{percent}%")),
        None => step,
    }
}
