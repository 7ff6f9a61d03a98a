//! Seeded properties of the file reader and writer.

use std::{fs, io::Read};

use fapkc_keygen::{
    Decoder, ErrorKind, Key, Runner, Seed,
    format::{
        Content, Document, Existing, Reader, Writer, invert_symbols, read_inverse, read_object,
        read_one, run_symbols,
    },
    pair::Pair,
};

use crate::{key_with_delay, model::Dice};

fn written(
    one_line: bool,
    write: impl FnOnce(&mut Writer<&mut Vec<u8>>) -> fapkc_keygen::Result<()>,
) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer =
        if one_line { Writer::one_per_line(&mut file) } else { Writer::new(&mut file) };
    write(&mut writer).unwrap();
    writer.finish().unwrap();
    file
}

#[test]
fn every_form_is_json_and_reads_back() {
    let mut dice = Dice::new(30);
    for round in 0..300 {
        let (lft, one_line) = (dice.small_model().lft(), round % 2 == 0);
        let form = lft.memory_form().unwrap();
        let mut files = vec![
            (written(one_line, |writer| writer.write_lft(&lft)), Document::Transducer(lft.clone())),
            (
                written(one_line, |writer| writer.write_memory_form(&form)),
                Document::MemoryForm(form.clone()),
            ),
        ];
        if let (Ok(key), Ok(inverse)) = (Key::import(&lft, Some(u64::MAX)), lft.inverse()) {
            files.push((written(one_line, |writer| writer.write_key(&key)), Document::Key(key)));
            files.push((
                written(one_line, |writer| writer.write_inverse(&inverse)),
                Document::Transducer(inverse.lft().clone()),
            ));
        }
        for (file, expected) in files {
            assert!(serde_json::from_slice::<serde_json::Value>(&file).unwrap().is_object());
            assert_eq!(file.iter().filter(|&&byte| byte == b'\n').count() == 1, one_line);
            assert_eq!(read_one(&file[..]).unwrap(), expected);
        }
    }
}

#[test]
fn a_mangled_key_is_refused_or_is_the_same_key() {
    let mut dice = Dice::new(31);
    let key = key_with_delay(3, 2, 3, 4, 2);
    let file = written(false, |writer| writer.write_key(&key));
    let mut refused = 0;
    for _ in 0..20_000 {
        let mut mangled = file.clone();
        for _ in 0..=dice.below(3) {
            let (place, other) = (dice.below(mangled.len()), dice.below(file.len()));
            let byte = dice.pick(b"[]{},:\"\\0129-.e \n\0\xff\xef");
            match dice.below(4) {
                0 => mangled[place] = byte,
                1 => mangled.insert(place, byte),
                2 => drop(mangled.drain(place..(place + 1 + dice.below(20)).min(mangled.len()))),
                _ => drop(
                    mangled
                        .splice(place..place, file[other..].iter().copied().take(dice.below(30))),
                ),
            }
        }
        match read_one(&mangled[..]) {
            Ok(Document::Key(read)) => assert_eq!(read.lft(), key.lft()),
            Ok(other) => panic!("a damaged key was read as {other:?}"),
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::InvalidData | ErrorKind::Limit));
                assert!(error.to_string().starts_with("line "), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 15_000);
    assert!((0..file.len() - 1).all(|len| read_one(&file[..len]).is_err()));
}

/// A pipe can cut text anywhere, also inside a character.
struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn joined_files_read_in_any_encoding_and_any_pieces() {
    let key = key_with_delay(2, 2, 2, 3, 1);
    let one = String::from_utf8(written(false, |writer| writer.write_key(&key))).unwrap().replacen(
        '{',
        "{\"née\": \"🎲 \\\" ]\",",
        1,
    );
    for text in [format!("\u{feff}{one}\u{feff}{one}"), format!("{one}{one}")] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
        for file in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let read: Vec<_> = Reader::new(ByteByByte(&file)).map(Result::unwrap).collect();
            assert_eq!(read, [Document::Key(key.clone()), Document::Key(key.clone())]);
        }
    }
}

#[test]
fn an_inverse_with_no_states_reads_back() {
    let unseen_state = read_one(&br#"{"A": 1, "B": 1, "C": 0, "D": 1}"#[..]).unwrap();
    let inverse = unseen_state.lft().inverse().unwrap();
    assert_eq!((inverse.state_map().rows(), inverse.state_map().cols()), (0, 1));
    let file = written(true, |writer| writer.write_inverse(&inverse));
    assert_eq!(read_inverse(&file[..]).unwrap(), inverse);
}

#[test]
fn any_content_is_saved_in_its_own_form_and_only_a_public_key_for_all_to_read() {
    let folder = tempfile::tempdir().unwrap();
    let key = key_with_delay(3, 1, 2, 2, 1);
    let pair = Pair::from_seed(key.clone(), Default::default(), &Seed::from_text("x")).unwrap();
    for (content, kind) in [
        (Document::Key(key.clone()).into(), "a key"),
        (Document::Transducer(key.lft().clone()).into(), "a plain transducer"),
        (Document::MemoryForm(key.memory_form().unwrap()).into(), "a memory form"),
        (Document::Transfer(key.lft().reachable_part()).into(), "a transfer function"),
        (Content::Inverse(key.lft().inverse().unwrap()), "an inverse"),
        (Content::PublicKey(pair.public_key().clone().into()), "a public key"),
        (Content::Pair(pair.into()), "a key pair"),
    ] {
        let path = folder.path().join(kind);
        content.save(&path, Existing::Keep).unwrap();
        assert!(content.save(&path, Existing::Keep).is_err());
        let file = fs::read(&path).unwrap();
        assert_eq!((&read_object(&file[..]).unwrap().content, content.kind()), (&content, kind));
        assert_eq!(read_inverse(&file[..]).is_ok(), kind == "an inverse");
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            let ordinary = fs::File::create(folder.path().join("ordinary")).unwrap();
            let ordinary = ordinary.metadata().unwrap().mode() & 0o777;
            let expected = if kind == "a public key" { ordinary } else { 0o600 };
            assert_eq!(path.metadata().unwrap().mode() & 0o777, expected, "{kind}");
        }
    }
}

#[test]
fn symbols_as_text_run_and_invert() {
    // y_t = 2 x_(t−1) over GF(11).
    let lft = read_one(&br#"{"q": 11, "A": 0, "B": 1, "C": 2, "D": 0}"#[..]).unwrap();
    let (mut output, mut input) = (Vec::new(), Vec::new());
    run_symbols(Runner::new(&lft.lft(), None).unwrap(), &b"5\n10\n3\n"[..], &mut output).unwrap();
    invert_symbols(Decoder::new(&lft.lft(), None).unwrap(), &output[..], &mut input).unwrap();
    assert_eq!((&output[..], &input[..]), (&b"0\n10\n9\n"[..], &b"5\n10\n"[..]));
}
