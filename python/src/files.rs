//! Reading and writing the file forms.

use std::{io::Read, path::Path, sync::Arc};

use fapkc_keygen::{
    Result,
    format::{Access, Content, Document, Existing, Reader, SafeFile, Writer},
    plumbing::exposed_mode,
};
use pyo3::{IntoPyObjectExt, prelude::*, pybacked::PyBackedBytes};

use crate::{
    convert::{self, Any, OrRaise, SecurityWarning, warn},
    job::{self, Job},
    lft::{Inverse, Lft, MemoryForm},
    pair::{Pair, PublicKey},
    pipes::{self, Patient},
};

/// Anything that a file can hold.
#[derive(FromPyObject)]
pub enum Item {
    Lft(Py<Lft>),
    MemoryForm(Py<MemoryForm>),
    Inverse(Py<Inverse>),
    Pair(Py<Pair>),
    PublicKey(Py<PublicKey>),
}

/// The objects of a file, and the warnings about them.
#[derive(IntoPyObject)]
pub struct Loaded<'py> {
    objects: Vec<Any<'py>>,
    warnings: Vec<String>,
}

impl Item {
    fn content(&self) -> Content {
        match self {
            Self::Lft(lft) => Document::clone(&lft.get().0).into(),
            Self::MemoryForm(form) => Document::MemoryForm(form.get().0.clone()).into(),
            Self::Inverse(inverse) => Content::Inverse(inverse.get().0.clone()),
            Self::Pair(pair) => Content::Pair(Box::new((*pair.get().0).clone())),
            Self::PublicKey(key) => Content::PublicKey(Box::new((*key.get().0).clone())),
        }
    }
}

fn read(input: impl Read, job: &Job) -> Result<(Vec<Content>, Vec<String>)> {
    let (mut contents, mut warnings) = (Vec::new(), Vec::new());
    for object in Reader::new(input).objects() {
        job.check();
        let object = object?;
        contents.push(object.content);
        warnings.extend(object.warnings);
    }
    Ok((contents, warnings))
}

fn to_python(
    py: Python<'_>,
    (contents, warnings): (Vec<Content>, Vec<String>),
) -> PyResult<Loaded<'_>> {
    let objects = contents.into_iter().map(|content| match content {
        Content::Document(Document::MemoryForm(form)) => MemoryForm(form).into_bound_py_any(py),
        Content::Inverse(inverse) => Inverse(inverse).into_bound_py_any(py),
        Content::Pair(pair) => Pair::from(*pair).into_bound_py_any(py),
        Content::PublicKey(key) => PublicKey(key.into()).into_bound_py_any(py),
        content => Lft(Arc::new(content.into_document().or_raise()?)).into_bound_py_any(py),
    });
    Ok(Loaded { objects: objects.collect::<PyResult<_>>()?, warnings })
}

#[pyfunction]
pub fn save(py: Python<'_>, items: Vec<Item>, path: Any<'_>, force: bool) -> PyResult<()> {
    let path = convert::path("path", &path)?;
    let contents: Vec<Content> = items.iter().map(Item::content).collect();
    let is_public = contents.iter().all(|content| matches!(content, Content::PublicKey(_)));
    let access = if is_public { Access::Ordinary } else { Access::OwnerOnly };
    let destination = path.clone();
    job::long(py, move |job| {
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let file = match pipes::open_named_pipe(&destination, job) {
            Some(pipe) => pipe?.into(),
            None => SafeFile::create(destination, access, existing)?,
        };
        let output = Patient::new(file.file(), job);
        let mut writer =
            if contents.len() == 1 { Writer::new(output) } else { Writer::one_per_line(output) };
        for content in &contents {
            writer.write(content)?;
        }
        writer.finish()?;
        job.check();
        file.commit()
    })?
    .or_raise_at(&path)
}

#[pyfunction]
pub fn dumps(py: Python<'_>, item: Item) -> PyResult<Vec<u8>> {
    let (content, mut text) = (item.content(), Vec::new());
    py.detach(|| Writer::one_per_line(&mut text).write(&content)).or_raise()?;
    Ok(text)
}

/// What `read` makes of a file, with a warning if it holds a `secret` that others can read.
pub fn read_file<T: Send + 'static>(
    py: Python<'_>,
    path: &Path,
    read: impl FnOnce(Patient<'_>, &Job) -> Result<T> + Send + 'static,
    secret: impl FnOnce(&T) -> Option<&'static str>,
) -> PyResult<T> {
    let source = path.to_owned();
    let opened = job::long(py, move |job| {
        let file = pipes::open_to_read(&source)?;
        Ok((read(Patient::new(&file, job), job)?, exposed_mode(&file)))
    })?;
    let (contents, mode) = opened.or_raise_at(path)?;
    if let Some((mode, secret)) = mode.zip(secret(&contents)) {
        warn::<SecurityWarning>(
            py,
            format!(
                "{path:?} holds {secret}, but others can read it (mode {mode:04o}); chmod 600 it"
            ),
        )?;
    }
    Ok(contents)
}

#[pyfunction]
pub fn load<'py>(py: Python<'py>, path: Any<'py>) -> PyResult<Loaded<'py>> {
    let secret =
        |read: &(Vec<Content>, _)| read.0.iter().find(|it| it.is_secret()).map(Content::kind);
    to_python(
        py,
        read_file(py, &convert::path("path", &path)?, |file, job| read(file, job), secret)?,
    )
}

#[pyfunction]
pub fn loads(py: Python<'_>, text: PyBackedBytes) -> PyResult<Loaded<'_>> {
    // Only a key spells out its states. A short text of another form can stand for thousands.
    let is_one_key = text.starts_with(br#"{"format":"fapkc-lft""#) && !text[1..].contains(&b'{');
    let entries = if is_one_key { text.len() } else { usize::MAX };
    to_python(py, job::sized(py, entries, move |job| read(&text[..], job))?.or_raise()?)
}
