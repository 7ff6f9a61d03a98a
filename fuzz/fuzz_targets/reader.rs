//! Any file is refused, or gives transducers on which every conversion works.
#![no_main]

use fapkc_keygen::{
    Key, Runner,
    format::{self, Document, Reader, Writer},
};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    for document in Reader::new(file).flatten() {
        let lft = document.lft();
        if lft.n() > 64 {
            continue;
        }
        assert_eq!(
            lft.memory_form().unwrap().to_lft().is_equivalent(&lft),
            lft.memory_form_is_equivalent()
        );
        assert_eq!(lft.inverse().is_ok(), lft.delay().is_some());
        if let Ok(key) = Key::import(&lft, None) {
            let mut written = Vec::new();
            Writer::new(&mut written).write_key(&key).unwrap();
            assert_eq!(format::read_one(&written[..]).unwrap(), Document::Key(key));
        }
    }

    // The other two readers take the same bytes.
    let pairs = br#"{"q": 13, "A": [], "B": [], "C": [[]], "D": [[1, 2]]}"#;
    let runner = Runner::new(&format::read_one(&pairs[..]).unwrap().lft(), None).unwrap();
    let _ = format::run_symbols(runner, file, std::io::sink());
    let _ = format::read_seed(file);
});
