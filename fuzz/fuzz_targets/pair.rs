//! Any file is refused, or gives pairs and public keys that write back and decrypt what they encrypt.
#![no_main]

use fapkc_keygen::{
    Result,
    format::{self, Content, Reader, Writer},
    pair::{Decryptor, Encryptor, Framing},
};

fn whole(mut decryptor: Decryptor, ciphertext: &[u8]) -> Result<Vec<u8>> {
    Ok([decryptor.push(ciphertext)?, decryptor.finish()?].concat())
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    for object in Reader::new(file).objects().flatten() {
        let mut written = Vec::new();
        Writer::one_per_line(&mut written).write(&object.content).unwrap();
        assert_eq!(format::read_object(&written[..]).unwrap().content, object.content);

        let Ok(key) = object.content.clone().into_public_key() else { continue };
        if key.entries() > 2000 || key.delay() > Some(32) {
            continue;
        }
        let entries: Vec<u8> = file.iter().map(|&byte| (u32::from(byte) % key.q()) as u8).collect();
        let message = &entries[..key.l() * (entries.len() / key.l()).min(20)];
        let mut encryptor = Encryptor::new(&key, Framing::Symbols).unwrap();
        let ciphertext = [encryptor.push(message).unwrap(), encryptor.finish().unwrap()].concat();

        let in_part = Decryptor::attack_in_part(&key, Framing::Symbols);
        assert_eq!(in_part.is_ok(), key.attack_delay().is_some());
        if let Ok(decryptor) = in_part {
            let known = message.len().saturating_sub(key.l() * decryptor.undetermined());
            assert_eq!(whole(decryptor, &ciphertext).unwrap(), message[..known]);
        }

        let mut decryptors = Vec::from_iter(Decryptor::attack(&key, Framing::Symbols));
        assert_eq!(decryptors.len(), usize::from(key.falls_to_linear_attack()));
        if let Content::Pair(pair) = &object.content {
            assert!(key.falls_to_linear_attack());
            decryptors.push(Decryptor::new(pair, Framing::Symbols).unwrap());
        }
        for decryptor in decryptors {
            let _ = whole(decryptor.clone(), message);
            assert_eq!(whole(decryptor, &ciphertext).unwrap(), message);
        }
    }
});
