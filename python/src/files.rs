//! Reading and writing the file forms.

use std::{fs::File, io::Read, path::PathBuf, sync::Arc};

use fapkc_keygen::{
    Result,
    format::{Access, Content, Document, Existing, Reader, SafeFile, Writer},
};
use pyo3::{IntoPyObjectExt, prelude::*, pybacked::PyBackedBytes};

use crate::{
    convert::{Any, OrRaise, exposure},
    job::{self, Job},
    lft::{Inverse, Lft, MemoryForm},
    pair::{Pair, PublicKey},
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
    /// That others can read a secret.
    exposure: Option<String>,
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
        Content::Pair(pair) => Pair(pair.into()).into_bound_py_any(py),
        Content::PublicKey(key) => PublicKey(key.into()).into_bound_py_any(py),
        content => Lft(Arc::new(content.into_document().or_raise()?)).into_bound_py_any(py),
    });
    Ok(Loaded { objects: objects.collect::<PyResult<_>>()?, warnings, exposure: None })
}

#[pyfunction]
pub fn save(py: Python<'_>, items: Vec<Item>, path: PathBuf, force: bool) -> PyResult<()> {
    let contents: Vec<Content> = items.iter().map(Item::content).collect();
    let is_public = contents.iter().all(|content| matches!(content, Content::PublicKey(_)));
    let access = if is_public { Access::Ordinary } else { Access::OwnerOnly };
    let destination = path.clone();
    job::long(py, move |job| {
        let file = SafeFile::create(
            destination,
            access,
            if force { Existing::Replace } else { Existing::Keep },
        )?;
        let mut writer =
            if contents.len() == 1 { Writer::new(&file) } else { Writer::one_per_line(&file) };
        for content in &contents {
            writer.write(content)?;
            job.check();
        }
        writer.finish()?;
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

#[pyfunction]
pub fn load(py: Python<'_>, path: PathBuf) -> PyResult<Loaded<'_>> {
    let source = path.clone();
    let opened = job::long(py, move |job| {
        let file = File::open(source)?;
        Ok((read(&file, job)?, file))
    })?;
    let (read, file) = opened.or_raise_at(&path)?;
    let secret = read.0.iter().find(|content| content.is_secret());
    let exposure = secret.and_then(|secret| exposure(&file, &path, secret.kind()));
    Ok(Loaded { exposure, ..to_python(py, read)? })
}

#[pyfunction]
pub fn loads(py: Python<'_>, text: PyBackedBytes) -> PyResult<Loaded<'_>> {
    to_python(py, job::sized(py, text.len(), move |job| read(&text[..], job))?.or_raise()?)
}
