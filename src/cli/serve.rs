//! `textpress serve`.

use std::io::{BufRead, Read, Write};

use super::files::Destination;
use super::{Status, codec_args};
use crate::harness::outside::protocol::{self, Ability};
use crate::harness::vectors::Question;
use crate::harness::{Implementation, Reference};
use crate::pipeline::RunError;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The most bytes of one request
    #[arg(long, value_name = "N", value_parser = codec_args::limit, default_value = "64MiB")]
    max_request: u64,
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    let unreadable = |error| RunError::system("read a request", &error);
    let (mut input, mut output) = (std::io::stdin().lock(), Destination::default().open()?);
    let mut line = Vec::new();
    loop {
        line.clear();
        if (&mut input)
            .take(args.max_request.saturating_add(1))
            .read_until(b'\n', &mut line)
            .map_err(unreadable)?
            == 0
        {
            return Ok(Status::Success);
        }
        if line.len() as u64 > args.max_request {
            let message = format!(
                "a request passes the limit of {} bytes; raise it with --max-request",
                args.max_request
            );
            return Err(RunError::beyond_us("request-limit", None, message));
        }
        if !line.trim_ascii().is_empty() {
            let (id, question) = protocol::read_request(&line);
            let answer = match question {
                Ok(Question { request, delivery: None }) => Reference.answer(&request),
                Ok(Question { request, delivery: Some(way) }) => {
                    Reference.answer_by(&request, &way)
                }
                Err(answer) => answer,
            };
            // Once is enough, and `check` numbers its first request 0.
            let abilities =
                if id == Some(0) { &[Ability::Pieces, Ability::Reuse][..] } else { &[] };
            let reply = protocol::write_reply(id, answer, abilities);
            output
                .write_all(reply.as_bytes())
                .and_then(|()| output.flush())
                .map_err(|error| RunError::system("write a reply", &error))?;
        }
    }
}
