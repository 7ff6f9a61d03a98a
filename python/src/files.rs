//! Reading and writing the file forms.

use std::{
    io::{Read, Write},
    sync::Arc,
};

use fapkc_keygen::{
    Result,
    format::{Access, Content, Document, Existing, Reader, SafeFile, Writer},
    plumbing,
};
use pyo3::{IntoPyObjectExt, prelude::*, pybacked::PyBackedBytes};

use crate::{
    convert::{self, Any, OrRaise, SecurityWarning},
    job::{self, Job},
    lft::{Inverse, Lft, MemoryForm},
    pair::{Pair, PublicKey},
    pipes::{self, Patient, read_file},
    transfer::Transfer,
};

/// Anything that a file can hold.
#[derive(FromPyObject)]
pub enum Item {
    Lft(Py<Lft>),
    MemoryForm(Py<MemoryForm>),
    Transfer(Py<Transfer>),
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
    fn write(&self, writer: &mut Writer<impl Write>) -> Result<()> {
        match self {
            Self::Lft(lft) => match lft.get().key() {
                Some(key) => writer.write_key(key),
                None => writer.write_lft(&lft.get().0.lft()),
            },
            Self::MemoryForm(form) => writer.write_memory_form(&form.get().0),
            Self::Transfer(function) => writer.write_transfer(&function.get().0),
            Self::Inverse(inverse) => writer.write_inverse(&inverse.get().0),
            Self::Pair(pair) => writer.write_pair(&pair.get().0),
            Self::PublicKey(key) => writer.write_public_key(&key.get().0),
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
        Content::Document(Document::Transfer(lft)) => Lft::from(lft).into_bound_py_any(py),
        Content::Inverse(inverse) => Inverse(inverse).into_bound_py_any(py),
        Content::Pair(pair) => Pair::from(*pair).into_bound_py_any(py),
        Content::PublicKey(key) => PublicKey::from(*key).into_bound_py_any(py),
        content => Lft(Arc::new(content.into_document().or_raise()?)).into_bound_py_any(py),
    });
    Ok(Loaded { objects: objects.collect::<PyResult<_>>()?, warnings })
}

#[pyfunction]
pub fn save(py: Python<'_>, items: Vec<Item>, path: Any<'_>, force: bool) -> PyResult<()> {
    let path = convert::path("path", &path)?;
    let is_public = items.iter().all(|item| matches!(item, Item::PublicKey(_)));
    let access = if is_public { Access::Ordinary } else { Access::OwnerOnly };
    let destination = path.clone();
    let saved = job::long(py, move |job| {
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let file = match pipes::open_named_pipe(&destination, job) {
            Some(pipe) => pipe?.into(),
            None => SafeFile::create(destination, access, existing)?,
        };
        let output = Patient::new(file.file(), job);
        let mut writer =
            if items.len() == 1 { Writer::new(output) } else { Writer::one_per_line(output) };
        items.iter().try_for_each(|item| item.write(&mut writer))?;
        writer.finish()?;
        job.check();
        let exposed = plumbing::exposed_mode(file.file());
        file.commit().map(|()| exposed)
    })?;
    let Some(mode) = saved.or_raise_at(&path)?.filter(|_| !is_public) else { return Ok(()) };
    let cause = if plumbing::is_written_directly(&path) {
        "chmod 600 it"
    } else {
        "this file system does not keep permissions, so guard the disk or encrypt the file"
    };
    let message =
        format!("{path:?} now holds a secret, but others can read it (mode {mode:04o}); {cause}");
    convert::warn::<SecurityWarning>(py, message)
}

#[pyfunction]
pub fn dumps(py: Python<'_>, item: Item) -> PyResult<Vec<u8>> {
    let mut text = Vec::new();
    py.detach(|| item.write(&mut Writer::one_per_line(&mut text))).or_raise()?;
    Ok(text)
}

#[pyfunction]
pub fn load<'py>(py: Python<'py>, path: Any<'py>) -> PyResult<Loaded<'py>> {
    let secret = |read: &(Vec<Content>, _)| {
        read.0.iter().find(|it| plumbing::is_secret(it)).map(Content::kind)
    };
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
