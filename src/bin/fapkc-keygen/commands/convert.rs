//! `import` and `export`: each object of a file, in another form.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use fapkc_keygen::{
    Key, Result,
    format::{Access, Document, Writer},
    plumbing,
};

use crate::{
    io::{
        input::Input,
        output::{Output, OutputArgs},
    },
    ui::{
        failure::{Failure, Outcome},
        progress, terminal, values,
    },
};

#[derive(Args)]
pub struct ImportArgs {
    /// A file of transducers, memory forms, transfer functions or keys; - is standard input
    pub file: PathBuf,
    /// The upper bound on the delay that the key records [default: a key's own, or else the delay]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::natural)]
    pub tau: Option<u64>,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    _quiet: progress::QuietArg,
}

#[derive(Args)]
pub struct ExportArgs {
    /// A file of keys, transducers, memory forms or transfer functions; - is standard input
    pub file: PathBuf,
    /// The form to write. Each reveals the key
    #[arg(long, value_enum, value_name = "FORM")]
    pub to: ExportForm,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    _quiet: progress::QuietArg,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExportForm {
    /// The matrices A, B, C and D of the one canonical transducer that is equivalent
    Canonical,
    /// The coefficients of past inputs and outputs, as FAPKC's literature writes them
    Memory,
    /// A transducer that recovers the input from the output, with the least delay
    Inverse,
    /// The transfer function H(z), over its least common denominator
    Transfer,
    /// The state diagram of a small transducer, for Graphviz
    Dot,
}

pub fn import(args: &ImportArgs) -> Outcome {
    convert(&args.file, &args.output, true, |document, writer, name| {
        writer.write_key(&key_of(document, args.tau, name)?)
    })
}

/// The key of a document from the file `name`.
pub fn key_of(document: &Document, tau: Option<u64>, name: &str) -> Result<Key> {
    let (key, warning) = plumbing::import(document, tau)?;
    terminal::warn_about(name, warning);
    Ok(key)
}

pub fn export(args: &ExportArgs) -> Outcome {
    convert(&args.file, &args.output, false, |document, writer, name| match args.to {
        ExportForm::Canonical => writer.write_lft(&document.lft().canonical()),
        ExportForm::Inverse => writer.write_inverse(&document.lft().inverse()?),
        ExportForm::Dot => writer.write_dot(&document.lft()),
        ExportForm::Transfer => {
            let (function, unseen) = plumbing::transfer_with_warning(document)?;
            terminal::warn_about(name, unseen);
            writer.write_transfer(&function)
        }
        ExportForm::Memory => {
            let (form, is_equivalent) = document.to_memory_form()?;
            let loss = "the memory form has fewer starting states, and so another fingerprint; \
                        from the zero state its outputs are the same";
            terminal::warn_about(name, (!is_equivalent).then_some(loss));
            writer.write_memory_form(&form)
        }
    })
}

fn convert(
    path: &Path,
    output: &OutputArgs,
    makes_keys: bool,
    write: impl Fn(&Document, &mut Writer<&Output>, &str) -> Result<()>,
) -> Outcome {
    progress::stage("converting");
    let input = Input::open(path)?;
    let output = output.open(Access::OwnerOnly, &[&input])?;
    let mut documents = input.objects(&input).map(|object| {
        object?.content.into_document().map_err(|error| Failure::in_file(input.name(), error))
    });
    // The layout depends on whether there is a second object.
    let first_two = documents.by_ref().take(2).collect::<Outcome<Vec<_>>>()?;
    let several = first_two.len() > 1;
    let mut writer = if several { Writer::one_per_line(&output) } else { Writer::new(&output) };

    let mut has_key = false;
    for (object, document) in (1u64..).zip(first_two.into_iter().map(Ok).chain(documents)) {
        let document = document?;
        if (makes_keys || matches!(document, Document::Key(_)))
            && !std::mem::replace(&mut has_key, true)
        {
            output.warn_if_exposed();
        }
        let name = if several {
            format!("{}, object {object}", input.name())
        } else {
            input.name().into()
        };
        write(&document, &mut writer, &name).map_err(|error| Failure::in_file(&name, error))?;
    }
    writer.finish()?;
    output.commit()
}
