//! serde: each type is its file's object, survives other formats, and is checked as a file is.

use std::fmt::Debug;

use fapkc_keygen::{
    Fingerprint, Key, Lft, Matrix,
    format::{self, Content, Document, Reader, Writer},
    pair::{Pair, PublicKey},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use crate::{keys, model::Dice, sized};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Party {
    id: Fingerprint,
    key: Key,
    lft: Lft,
    pair: Pair,
    peers: Vec<PublicKey>,
}

/// Everything that a release wrote, and the cases that a format could trip over.
fn contents() -> Vec<Content> {
    let released = [
        &include_bytes!("../data/format-1-keys.jsonl")[..],
        include_bytes!("../data/design-keys.jsonl"),
        include_bytes!("../data/pairs.jsonl"),
        include_bytes!("../data/public-keys-2.jsonl"),
    ];
    let released = released.into_iter().flat_map(|file| Reader::new(file).objects());
    let zero = |rows, cols| Matrix::new(3, rows, cols, &vec![0; rows * cols]).unwrap();
    let no_states = Lft::new(zero(0, 0), zero(0, 1), zero(2, 0), zero(2, 1)).unwrap();
    let no_delay = PublicKey::new(vec![zero(1, 1)], vec![], vec![], None).unwrap();
    let any_delay = keys(&sized(2, 1, 1, 1, u64::MAX)).next().unwrap();
    let others = [
        Document::Transducer(no_states).into(),
        Document::Transducer(Dice::new(90).model(251, 2, 3, 4).lft()).into(),
        Document::Key(any_delay).into(),
        Content::PublicKey(no_delay.into()),
    ];
    released.map(|object| object.unwrap().content).chain(others).collect()
}

fn file_of(content: &Content) -> String {
    let mut file = Vec::new();
    Writer::one_per_line(&mut file).write(content).unwrap();
    String::from_utf8(file).unwrap().trim_end().into()
}

fn survives<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T, file: &str) {
    assert_eq!(serde_json::to_string(value).unwrap(), file);
    assert_eq!(serde_json::from_str::<T>(file).unwrap(), *value);
    assert_eq!(serde_json::from_reader::<_, T>(file.as_bytes()).unwrap(), *value);
    assert_eq!(serde_json::from_value::<T>(serde_json::to_value(value).unwrap()).unwrap(), *value);
    assert_eq!(toml::from_str::<T>(&toml::to_string(value).unwrap()).unwrap(), *value);
    assert_eq!(postcard::from_bytes::<T>(&postcard::to_allocvec(value).unwrap()).unwrap(), *value);
}

#[test]
fn each_type_is_its_files_object_and_survives_toml_and_postcard() {
    for content in contents() {
        let file = file_of(&content);
        match &content {
            Content::Document(Document::Key(key)) => survives(key, &file),
            Content::Document(document) => survives(&*document.lft(), &file),
            Content::Pair(pair) => survives(&**pair, &file),
            Content::PublicKey(key) => survives(&**key, &file),
            _ => unreachable!("there is no other kind here"),
        }
    }
}

fn party() -> Party {
    let contents = contents();
    let pair = contents.iter().find_map(|content| content.clone().into_pair().ok()).unwrap();
    let is_public = |content: &&Content| matches!(content, Content::PublicKey(_));
    let peers = contents.iter().filter(is_public).map(|key| key.clone().into_public_key().unwrap());
    let key = contents[18].clone().into_key().unwrap();
    Party { id: key.fingerprint(), lft: key.lft().clone(), key, pair, peers: peers.collect() }
}

/// If this fails, the change breaks a promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn the_binary_layout_is_frozen() {
    let (stored, party) = (include_bytes!("../data/party.postcard"), party());
    assert_eq!(postcard::from_bytes::<Party>(stored).unwrap(), party);
    assert_eq!(postcard::to_allocvec(&party).unwrap(), stored);
    assert_eq!(toml::from_str::<Party>(&toml::to_string(&party).unwrap()).unwrap(), party);
    assert_eq!(serde_json::to_value(&party).unwrap()["id"], party.id.to_string());
}

/// The reader's verdict on `file`, and its cause, must be serde's in JSON and in postcard.
fn agrees<T: DeserializeOwned + PartialEq + Debug>(file: &str, read: fapkc_keygen::Result<T>) {
    let binary = postcard::from_bytes::<T>(&postcard::to_allocvec(file).unwrap());
    assert_eq!(binary.ok().as_ref(), read.as_ref().ok(), "{file}");
    match (serde_json::from_str::<T>(file), read) {
        (Ok(found), Ok(expected)) => assert_eq!(found, expected),
        (Err(found), Err(expected)) => {
            let (found, expected) = (found.to_string(), expected.to_string());
            let cause = expected.split_once(": ").map_or(&*expected, |(_, cause)| cause);
            assert!(found.contains(cause), "{found} for {expected}");
            // The terms of a public key are no entries.
            assert!(!found.contains("177") || found.starts_with("term "), "{found}");
        }
        (found, expected) => panic!("{found:?} for {expected:?}: {file}"),
    }
}

#[test]
fn an_edited_object_is_refused_as_its_file_is() {
    let Party { key, pair, peers, .. } = party();
    let objects = [json!(key), json!(key.lft()), json!(pair), json!(peers[0]), json!(peers[5])];
    let edits =
        [json!(0), json!(177), json!(-177), json!(177.5), json!("177"), json!([]), Value::Null];
    let first_entry =
        |name: &str| ["", "/0", "/0/0", "/0/0/0"].map(|rest| format!("/{name}{rest}"));
    for object in objects {
        for name in object.as_object().unwrap().keys() {
            let mut missing = object.clone();
            missing.as_object_mut().unwrap().remove(name);
            let pointers = first_entry(name);
            let edited =
                pointers.iter().flat_map(|pointer| edits.iter().map(move |edit| (pointer, edit)));
            let edited = edited.filter_map(|(pointer, edit)| {
                let mut copy = object.clone();
                // A size that is wrong is named, but an entry never is.
                let is_size = *edit == 177 && pointer.matches('/').count() == 1;
                *copy.pointer_mut(pointer)? = if is_size { json!(7) } else { edit.clone() };
                Some(copy)
            });
            for file in edited.chain([missing]).map(|object| object.to_string()) {
                let text = file.as_bytes();
                agrees(&file, format::read_key(text));
                agrees(&file, format::read_one(text).map(|document| document.lft().into_owned()));
                agrees(&file, format::read_pair(text));
                agrees(&file, format::read_public_key(text));
            }
        }
    }
}

#[test]
fn endless_input_is_refused_early() {
    struct Endless(&'static [u8], usize);

    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            assert!(self.1 < 1 << 20, "far more was read than any limit needs");
            (buffer[0], self.1) = (self.0[self.1 % self.0.len()], self.1 + 1);
            Ok(1)
        }
    }

    for (start, rest, cause) in
        [(r#"{"A": [["#, "0,", "4096"), (r#"{"A": ["#, "[],", "4096"), ("[", "0,", "a list")]
    {
        let input = std::io::Read::chain(start.as_bytes(), Endless(rest.as_bytes(), 0));
        let error = serde_json::from_reader::<_, Lft>(input).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let nested = (0..500).fold(json!(0), |inner, _| Value::Array(vec![inner]));
    let object = Value::Object([("note".into(), nested)].into_iter().collect());
    assert!(Lft::deserialize(&object).unwrap_err().to_string().contains("127 levels"));
}

/// After a name that is no text the reader says nothing of depth, so serde must keep that limit.
#[test]
fn endless_nesting_is_given_up_in_a_damaged_object_too() {
    use serde::de::{
        self, IntoDeserializer,
        value::{Error, MapDeserializer, SeqDeserializer},
    };

    struct ListAtDepth(usize);

    impl<'de> de::Deserializer<'de> for ListAtDepth {
        type Error = Error;

        fn deserialize_any<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            assert!(self.0 <= 128, "it went on past the limit");
            visitor.visit_seq(SeqDeserializer::new([Self(self.0 + 1)].into_iter()))
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }

    impl IntoDeserializer<'_> for ListAtDepth {
        type Deserializer = Self;

        fn into_deserializer(self) -> Self {
            self
        }
    }

    let object = MapDeserializer::new([(0u8, ListAtDepth(2))].into_iter());
    assert!(Lft::deserialize(object).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn no_error_speaks_of_a_file_or_of_json() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code, reason = "only its errors are wanted")]
    struct Settings {
        key: Key,
    }

    let of_toml = |value: &str| {
        toml::from_str::<Settings>(&format!("key = {value}")).unwrap_err().message().to_owned()
    };
    let of_bytes = |bytes: &[u8]| {
        let bytes = serde::de::value::BytesDeserializer::<serde::de::value::Error>::new(bytes);
        Key::deserialize(bytes).unwrap_err().to_string()
    };
    let pair = serde_json::to_vec(&party().pair).unwrap();
    for (error, cause) in [
        (of_toml(r#""path/to/key""#), "found a text"),
        (of_toml("[1]"), "found a list"),
        (of_toml("7"), "found neither"),
        (of_toml("{ A = nan }"), "damaged"),
        (of_toml("{ A = 0, B = 1, C = 1, D = 0 }"), "not a key"),
        (of_toml("{ format = 'other' }"), "another program"),
        (of_toml("{ version = 0 }"), "version 0"),
        (of_bytes(b""), "found neither"),
        (of_bytes(b"\0\0"), "found neither"),
        (of_bytes(&pair[..99]), "damaged"),
        (of_bytes(&pair.repeat(2)), "damaged"),
        (of_bytes(&pair), "this is a key pair"),
    ] {
        assert!(error.contains(cause), "{error}");
        assert!(!error.contains("file") && !error.contains("JSON"), "{error}");
    }
}

/// Bytes are the binary layout only at the top. Further in they must not be taken for text.
#[test]
fn bytes_inside_an_object_are_no_part_of_its_text() {
    use serde::de::value::{Error, MapDeserializer};
    let object = |members: [(&'static str, &'static [u8]); 4]| {
        Lft::deserialize(MapDeserializer::<_, Error>::new(members.into_iter()))
    };
    let error = object([("A", b"0"), ("B", b"1"), ("C", b"1"), ("D", b"0")]).unwrap_err();
    assert!(error.to_string().contains("null"), "{error}");
}

/// This is how serde_json hands over a number once any crate has turned on `arbitrary_precision`.
#[test]
fn a_number_may_come_as_an_object_of_its_digits() {
    let with_d = |digits: &str| {
        let d = json!({"$serde_json::private::Number": digits});
        Lft::deserialize(json!({"q": 7, "A": 0, "B": 1, "C": 1, "D": [[d]]}))
    };
    assert_eq!(with_d("5.0").unwrap().d().to_rows(), [[5]]);
    assert!(with_d("5]], \"note\": [[0").is_err());
}

/// Formats such as RON tell an option from its value.
#[test]
fn an_option_is_its_value_or_null() {
    use serde::de::{
        self, IntoDeserializer,
        value::{Error, MapDeserializer},
    };

    struct Maybe(Option<u64>);

    impl<'de> de::Deserializer<'de> for Maybe {
        type Error = Error;

        fn deserialize_any<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.0 {
                Some(number) => visitor.visit_some(number.into_deserializer()),
                None => visitor.visit_none(),
            }
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }

    impl IntoDeserializer<'_> for Maybe {
        type Deserializer = Self;

        fn into_deserializer(self) -> Self {
            self
        }
    }

    let members = [("A", Some(0)), ("B", Some(1)), ("C", Some(1)), ("D", Some(0)), ("note", None)];
    let object = MapDeserializer::new(members.map(|(name, it)| (name, Maybe(it))).into_iter());
    assert_eq!(Lft::deserialize(object).unwrap().delay(), Some(1));
}
