//! `inspect`: verify keys, and describe any transducers.

use std::{
    collections::HashMap,
    io::Write,
    path::{Path, PathBuf},
};

use clap::{Args, ValueEnum};
use fapkc_keygen::{Fingerprint, Lft, format::Document};
use serde::Serialize;

use crate::{
    io::{
        input::Input,
        output::{Output, print_styled},
    },
    ui::{
        failure::{Failure, Outcome},
        figures,
        report::Report,
        terminal,
    },
};

#[derive(Args)]
pub struct InspectArgs {
    /// Files of keys, plain transducers or memory forms; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// JSON is one object a line
    #[arg(long, value_enum, default_value_t = InspectFormat::Text)]
    pub format: InspectFormat,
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

/// One line of `--format json`.
#[derive(Serialize)]
struct Description {
    q: u32,
    l: usize,
    m: usize,
    n: usize,
    minimal_n: usize,
    canonical: bool,
    reachable: bool,
    smith_exponents: Vec<usize>,
    delay: Option<usize>,
    /// Left empty for text, which needs only its logarithm.
    class_size: String,
    fingerprint: String,
}

struct Inspector<'a> {
    args: &'a InspectArgs,
    stdout: Output,
    first_of_class: HashMap<Fingerprint, Origin>,
    described: u64,
    repeats: u64,
}

pub fn run(args: &InspectArgs) -> Outcome {
    let mut inspector = Inspector {
        args,
        stdout: Output::stdout()?,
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
        print_styled(&inspector.summary())?;
    }
    outcome
}

impl Inspector<'_> {
    /// The outer result is of writing, and the inner one of reading.
    fn inspect_file(&mut self, file: usize, path: &Path) -> Outcome<Outcome> {
        let input = match Input::open(path) {
            Ok(input) => input,
            Err(failure) => return Ok(Err(failure)),
        };
        for (object, document) in (1..).zip(input.documents()) {
            match document {
                Ok(document) => self.print(&document, Origin { file, object })?,
                Err(failure) => return Ok(Err(failure)),
            }
        }
        Ok(Ok(()))
    }

    fn print(&mut self, document: &Document, origin: Origin) -> Outcome {
        let lft = document.lft();
        let (mut description, fingerprint) = describe(&lft);
        self.described += 1;
        if self.args.format == InspectFormat::Json {
            description.class_size = lft.class_size().to_string();
            let line = serde_json::to_string(&description).map_err(std::io::Error::from)? + "\n";
            return Ok((&self.stdout).write_all(line.as_bytes())?);
        }

        let mut report = Report::default();
        let kind = match document {
            Document::Key(key) => format!("a verified key, tau={}", key.tau()),
            Document::MemoryForm(_) => "a memory form".into(),
            _ => "a plain transducer".into(),
        };
        report.heading(format_args!("{}: {kind}", self.name(origin)));
        write_fields(&mut report, &description, lft.class_size_log2());
        if let Some(&first) = self.first_of_class.get(&fingerprint) {
            self.repeats += 1;
            let earlier = if first.file == origin.file {
                format!("object {}", first.object)
            } else {
                self.name(first)
            };
            report.field("equivalent", format_args!("to {earlier}"));
        } else if self.first_of_class.len() < MAX_REMEMBERED_CLASSES {
            self.first_of_class.insert(fingerprint, origin);
        }
        print_styled(&format!("{}{}", if self.described > 1 { "\n" } else { "" }, report.0))
    }

    fn name(&self, origin: Origin) -> String {
        let name = terminal::printable(&self.args.files[origin.file]);
        if origin.object == 1 { name } else { format!("{name}, object {}", origin.object) }
    }

    fn summary(&self) -> String {
        let (described, repeats) = (self.described, self.repeats);
        if described - repeats > MAX_REMEMBERED_CLASSES as u64 {
            return format!(
                "\n{described} transducers, of which {repeats} repeat one of the first {MAX_REMEMBERED_CLASSES} classes.\n\
                 Later classes were not compared with each other: sort their fingerprints to do that.\n"
            );
        }
        match described - repeats {
            _ if repeats == 0 => format!("\n{described} transducers; no two are equivalent.\n"),
            1 => format!("\n{described} transducers; all are equivalent.\n"),
            classes => format!(
                "\n{described} transducers in {classes} classes; each repeat is marked \"equivalent\".\n"
            ),
        }
    }
}

fn describe(lft: &Lft) -> (Description, Fingerprint) {
    let canonical = lft.canonical();
    let (smith_exponents, fingerprint) = (canonical.smith_exponents(), canonical.fingerprint());
    let description = Description {
        q: lft.q(),
        l: lft.l(),
        m: lft.m(),
        n: lft.n(),
        minimal_n: canonical.n(),
        canonical: *lft == canonical,
        reachable: lft.is_reachable(),
        delay: smith_exponents.get(lft.l() - 1).copied(),
        smith_exponents,
        class_size: String::new(),
        fingerprint: fingerprint.to_string(),
    };
    (description, fingerprint)
}

fn write_fields(report: &mut Report, description: &Description, class_size_log2: f64) {
    let &Description { q, l, m, n, minimal_n, canonical, reachable, delay, .. } = description;
    report.field("parameters", format_args!("GF({q}), l={l}, m={m}, n={n}"));
    let form = match canonical {
        true => "canonical, minimal".into(),
        false if minimal_n == n => "not canonical, minimal".into(),
        false => format!("not canonical, not minimal (minimal size {minimal_n})"),
    };
    report.field("form", format_args!("{form}, {}reachable", if reachable { "" } else { "not " }));
    report.field(
        "delay",
        delay.map_or("none: it is not injective".into(), |delay| delay.to_string()),
    );
    let runs = description.smith_exponents.chunk_by(usize::eq).map(|run| match run.len() {
        1 => run[0].to_string(),
        len => format!("{} ({})", run[0], figures::plural(len as u64, "time")),
    });
    let exponents = runs.collect::<Vec<_>>().join(", ");
    report.field(
        "Smith form",
        if exponents.is_empty() { "zero".into() } else { format!("exponents {exponents}") },
    );
    report.field("class size", format_args!("2^{class_size_log2:.2} transducers of size {n}"));
    report.field("fingerprint", &description.fingerprint);
}
