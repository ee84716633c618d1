//! Where input comes from and where output goes.

mod draft;
mod target;

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use self::draft::{Draft, unwritable};
use self::target::Target;
use crate::harness::report::Palette;
use crate::pipeline;
use crate::pipeline::{Blame, RunError};

fn named(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| path.as_os_str() != "-")
}

#[derive(clap::Args)]
pub(super) struct Source {
    /// The input; standard input if absent or `-`
    file: Option<PathBuf>,
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        named(&self.file)
    }

    pub fn open(&self) -> Result<Box<dyn Read>, RunError> {
        let Some(path) = self.path() else { return Ok(Box::new(io::stdin().lock())) };
        let file =
            if path.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { File::open(path) };
        Ok(Box::new(
            file.map_err(|error| {
                RunError::system(format_args!("read {}", path.display()), &error)
            })?,
        ))
    }

    /// All of it, if it has at most `limit` bytes.
    pub fn read(&self, limit: u64) -> Result<Vec<u8>, RunError> {
        let name = "the input";
        pipeline::read_whole(self.open()?, limit, name, || pipeline::too_large(name, limit))
    }
}

#[derive(Default, clap::Args)]
pub(super) struct Destination {
    /// Write to this file, which is replaced only by a complete result
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Destination {
    pub fn file(path: PathBuf) -> Self {
        Self { output: Some(path) }
    }

    pub fn path(&self) -> Option<&Path> {
        named(&self.output)
    }

    /// Colour for a terminal, unless `NO_COLOR` or the like says otherwise.
    pub fn palette(&self) -> Palette {
        let plain = anstream::AutoStream::choice(&io::stdout()) == anstream::ColorChoice::Never;
        if plain || self.path().is_some() { Palette::Plain } else { Palette::Colour }
    }

    pub fn refuse_terminal(&self, way_out: &str) -> Result<(), RunError> {
        if self.path().is_none() && io::stdout().is_terminal() {
            return Err(
                RunError::usage("the output is binary and would garble the terminal").hint(way_out)
            );
        }
        Ok(())
    }

    pub fn open(&self) -> Result<Output, RunError> {
        match self.path() {
            Some(path) => Output::file(path).map_err(|error| unwritable(path, &error)),
            None => unbuffered(io::stdout())
                .map(Output::Stream)
                .map_err(|error| RunError::system("write the output", &error)),
        }
    }

    /// Writes a whole result.
    pub fn print(&self, bytes: impl AsRef<[u8]>) -> Result<(), RunError> {
        self.open()?.finish_with(bytes.as_ref())
    }

    pub fn print_lines(&self, lines: impl IntoIterator<Item = String>) -> Result<(), RunError> {
        self.print(lines.into_iter().map(|line| line + "\n").collect::<String>())
    }
}

/// Without the line buffering of `io::stdout`, which only costs: our writes are large or final.
#[cfg(unix)]
fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(File::from(stream.as_fd().try_clone_to_owned()?)))
}

#[cfg(not(unix))]
fn unbuffered(stream: impl Write + Send + 'static) -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(stream))
}

/// Output that leaves an existing file alone until [`commit`](Self::commit).
pub(super) enum Output {
    /// Standard output, a device or a pipe.
    Stream(Box<dyn Write + Send>),
    Draft(Box<Draft>),
}

impl Output {
    fn file(path: &Path) -> io::Result<Self> {
        Ok(match target::follow(path)? {
            Target::StandardOutput => Self::Stream(unbuffered(io::stdout())?),
            Target::StandardError => Self::Stream(unbuffered(io::stderr())?),
            Target::Stream => Self::Stream(Box::new(File::options().append(true).open(path)?)),
            Target::File(target) => Self::Draft(Box::new(Draft::new(target)?)),
        })
    }

    pub fn replaces_a_file(&self) -> bool {
        matches!(self, Self::Draft(draft) if draft.replaces_a_file())
    }

    pub fn commit(self) -> Result<(), RunError> {
        match self {
            Self::Stream(mut stream) => {
                stream.flush().map_err(|error| RunError::system("write the output", &error))
            }
            Self::Draft(draft) => draft.commit(),
        }
    }

    /// A reader that leaves early does not change how the command ends.
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<(), RunError> {
        let written =
            self.write_all(bytes).map_err(|error| RunError::system("write the output", &error));
        match written.and_then(|()| self.commit()) {
            Err(RunError { blame: Blame::System(ErrorKind::BrokenPipe), .. }) => Ok(()),
            result => result,
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::Draft(draft) => draft.file(),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
