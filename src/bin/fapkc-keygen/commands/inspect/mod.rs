//! `inspect`: verify keys and pairs, and describe any transducers and public keys.

mod description;

use std::{
    cell::RefCell,
    collections::HashMap,
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use clap::{Args, ValueEnum};
use fapkc_keygen::{
    Fingerprint,
    format::{Content, Document},
    pair::{Pair, PublicKey},
    plumbing::{states_delay, verdict_on_pair},
};
use serde::Serialize;

use self::description::{ClassSize, Description, PublicDescription, write_parameters};
use crate::{
    io::{
        input::Input,
        output::{Output, print_styled},
        pipes::refuse_shared_stream,
    },
    ui::{
        failure::{Failure, Outcome},
        pair_report, progress,
        public_report::{self, DelaySource},
        report::Report,
        terminal,
    },
};

#[derive(Args)]
pub struct InspectArgs {
    /// Files of keys, transducers, memory forms, transfer functions, pairs or public keys; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The form of the report. JSON has one object on each line
    #[arg(long, value_enum, default_value_t = InspectFormat::Text)]
    pub format: InspectFormat,
    #[command(flatten)]
    _quiet: progress::QuietArg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum InspectFormat {
    Text,
    Json,
}

/// Memory stays bounded however many keys there are.
const MAX_REMEMBERED_CLASSES: usize = 25_000;

/// Where a transducer was read: the index of its file, and its number there.
#[derive(Clone, Copy)]
struct Origin {
    file: usize,
    object: u64,
}

struct Inspector<'a, 'o> {
    args: &'a InspectArgs,
    lines: &'a RefCell<BufWriter<&'o Output>>,
    class_size: ClassSize,
    first_of_class: HashMap<Fingerprint, Origin>,
    printed: u64,
    described: u64,
    repeats: u64,
}

/// Sends on the lines so far before it waits for more input, so that a program can talk to us.
struct Prompt<'a>(&'a Input, &'a RefCell<dyn Write + 'a>);

impl Read for Prompt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A failure shows again at the next write.
        let _ = self.1.borrow_mut().flush();
        self.0.read(buffer)
    }
}

pub fn run(args: &InspectArgs) -> Outcome {
    let roles = ["one file"].into_iter().chain(std::iter::repeat("another"));
    refuse_shared_stream(roles.zip(args.files.iter().map(PathBuf::as_path)))?;
    let stdout = Output::stdout()?;
    let lines = RefCell::new(BufWriter::with_capacity(64 << 10, &stdout));
    let mut inspector = Inspector {
        args,
        lines: &lines,
        class_size: ClassSize::default(),
        printed: 0,
        first_of_class: HashMap::new(),
        described: 0,
        repeats: 0,
    };
    let mut outcome = Ok(());
    for (index, path) in args.files.iter().enumerate() {
        // One bad file does not hide the others.
        match inspector.inspect_file(index, path) {
            Ok(Ok(())) => {}
            Ok(Err(failure)) => {
                failure.report();
                outcome = Err(Failure::Reported);
            }
            Err(failure) => return outcome.and(Err(failure)),
        }
    }
    if args.format == InspectFormat::Text && inspector.described > 1 {
        let mut report = Report::for_stdout();
        report.line(inspector.summary());
        inspector.print_text(&report)?;
    }
    outcome
}

impl Inspector<'_, '_> {
    /// The outer result is of writing, and the inner one of reading.
    fn inspect_file(&mut self, file: usize, path: &Path) -> Outcome<Outcome> {
        progress::stage("inspecting");
        let input = match Input::open(path) {
            Ok(input) => input,
            Err(failure) => return Ok(Err(failure)),
        };
        let mut outcome = Ok(());
        for (object, read) in (1..).zip(input.objects(Prompt(&input, self.lines))) {
            let origin = Origin { file, object };
            let source = if read.as_ref().is_ok_and(states_delay) {
                DelaySource::File
            } else {
                DelaySource::LinearTerms
            };
            match read.map(|object| object.content) {
                Ok(Content::Pair(pair)) => self.print_pair(&pair, origin)?,
                Ok(Content::PublicKey(key)) => self.print_public(&key, source, origin)?,
                Ok(content) => self.print_transducer(&content.into_document()?, origin)?,
                Err(failure) => outcome = Err(failure),
            }
        }
        self.lines.borrow_mut().flush()?;
        Ok(outcome)
    }

    fn print_pair(&mut self, pair: &Pair, origin: Origin) -> Outcome {
        let (key, name) = (pair.public_key(), self.name(origin));
        if self.args.format == InspectFormat::Json {
            let verdict = verdict_on_pair(key.injectivity());
            return print_json(self.lines, &PublicDescription::new(key, verdict));
        }
        let mut report = Report::for_stdout();
        report.heading(format_args!("{name}: a verified key pair, which protects nothing"));
        write_parameters(&mut report, key.field(), key.l(), key.m(), "");
        pair_report::write_pair(&mut report, pair);
        self.print_text(&report)
    }

    fn print_public(&mut self, key: &PublicKey, source: DelaySource, origin: Origin) -> Outcome {
        if self.args.format == InspectFormat::Json {
            return print_json(self.lines, &PublicDescription::new(key, key.injectivity()));
        }
        let mut report = Report::for_stdout();
        report.heading(format_args!("{}: a public key", self.name(origin)));
        write_parameters(&mut report, key.field(), key.l(), key.m(), "");
        public_report::write_public_key(&mut report, key, source);
        self.print_text(&report)
    }

    fn print_transducer(&mut self, document: &Document, origin: Origin) -> Outcome {
        let lft = document.lft();
        let description = Description::of(document, &lft);
        self.described += 1;
        if self.args.format == InspectFormat::Json {
            return print_json(
                self.lines,
                &description.with_class_size(&lft, &mut self.class_size),
            );
        }

        let (mut report, fingerprint) = (Report::for_stdout(), description.fingerprint);
        let kind = match document {
            Document::Key(key) => format!("a verified key, tau={}", key.tau()),
            Document::MemoryForm(_) => "a memory form".into(),
            Document::Transfer(_) => {
                "a transfer function, as the smallest transducer that has it".into()
            }
            _ => "a transducer".into(),
        };
        report.heading(format_args!("{}: {kind}", self.name(origin)));
        description.write(&mut report, &lft);
        if let Some(&first) = self.first_of_class.get(&fingerprint) {
            self.repeats += 1;
            let earlier = if first.file == origin.file {
                format!("object {}", first.object)
            } else {
                self.name(first)
            };
            report.item("equivalent", format_args!("to {earlier}"));
        } else if self.first_of_class.len() < MAX_REMEMBERED_CLASSES {
            self.first_of_class.insert(fingerprint, origin);
        }
        self.print_text(&report)
    }

    fn print_text(&mut self, report: &Report) -> Outcome {
        self.printed += 1;
        print_styled(&format!("{}{}", if self.printed > 1 { "\n" } else { "" }, report.text()))
    }

    fn name(&self, origin: Origin) -> String {
        let name = terminal::printable(&self.args.files[origin.file]);
        if origin.object == 1 { name } else { format!("{name}, object {}", origin.object) }
    }

    fn summary(&self) -> String {
        let (described, repeats) = (self.described, self.repeats);
        if described - repeats > MAX_REMEMBERED_CLASSES as u64 {
            return format!(
                "{described} transducers, of which {repeats} repeat one of the first {MAX_REMEMBERED_CLASSES} classes.\n\
                 Later classes were not compared with each other: sort their fingerprints to do that."
            );
        }
        match described - repeats {
            _ if repeats == 0 => format!("{described} transducers; no two are equivalent."),
            1 => format!("{described} transducers; all are equivalent."),
            classes => format!(
                "{described} transducers in {classes} classes; each repeat is marked \"equivalent\"."
            ),
        }
    }
}

fn print_json(lines: &RefCell<impl Write>, description: &impl Serialize) -> Outcome {
    let mut lines = lines.borrow_mut();
    serde_json::to_writer(&mut *lines, description).map_err(io::Error::from)?;
    Ok(lines.write_all(b"\n")?)
}
