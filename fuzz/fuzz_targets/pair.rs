//! Any file is refused, or gives pairs and public keys that write back and decrypt what they encrypt.
#![no_main]

use fapkc_keygen::{
    KeySpace, Result, Seed,
    format::{self, Content, Reader, Writer},
    pair::{Decryptor, Encryptor, Framing, NonlinearHalf, NonlinearParams, Pair, PublicKey},
};

fn whole(mut decryptor: Decryptor, ciphertext: &[u8]) -> Result<Vec<u8>> {
    Ok([decryptor.push(ciphertext)?, decryptor.finish()?].concat())
}

fn encrypted(key: &PublicKey, message: &[u8]) -> Vec<u8> {
    let mut encryptor = Encryptor::new(key, Framing::Symbols).unwrap();
    [encryptor.push(message).unwrap(), encryptor.finish().unwrap()].concat()
}

/// The pair must open again from its file, and decrypt the ciphertext of `message`, which is returned.
fn check_new_pair(pair: &Pair, message: &[u8]) -> Vec<u8> {
    let mut written = Vec::new();
    Writer::one_per_line(&mut written).write_pair(pair).unwrap();
    assert_eq!(format::read_pair(&written[..]).unwrap(), *pair);
    let (ciphertext, decryptor) =
        (encrypted(pair.public_key(), message), Decryptor::new(pair, Framing::Symbols));
    assert_eq!(whole(decryptor.unwrap(), &ciphertext).unwrap(), message);
    ciphertext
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
        let ciphertext = encrypted(&key, message);

        let in_part = Decryptor::attack_in_part(&key, Framing::Symbols);
        assert_eq!(in_part.is_ok(), key.attack_delay().is_some());
        if let Ok(decryptor) = in_part {
            let known = message.len().saturating_sub(key.l() * decryptor.undetermined());
            assert_eq!(whole(decryptor, &ciphertext).unwrap(), message[..known]);
        }

        let falls = key.attack_delay().zip(key.delay()).is_some_and(|(least, own)| least <= own);
        let mut decryptors = Vec::from_iter(Decryptor::attack(&key, Framing::Symbols));
        assert_eq!(decryptors.len(), usize::from(falls));
        if let Content::Pair(pair) = &object.content {
            // A pair of version 2, whose half was given, may need the search, and one of version 3 may
            // withstand it.
            let (has_inner, searched) =
                (!pair.inner().is_empty(), Decryptor::search(&key, Framing::Symbols));
            assert!(falls || has_inner || pair.nonlinear().count_alike() == 0.into());
            assert!(has_inner || searched.as_ref().is_ok_and(|it| it.undetermined() == 0));
            decryptors.extend(searched.ok().filter(|it| it.undetermined() == 0));
            decryptors.push(Decryptor::new(pair, Framing::Symbols).unwrap());
        }
        // Any small half that we can invert makes a pair of version 2, and as an inner piece one of version 3.
        if key.entries() < 100
            && let Ok(half) = NonlinearHalf::try_from(&key)
        {
            let seed = Seed::from_text(file);
            let space = KeySpace::of_size(key.m(), key.m(), 2, 2).unwrap().with_q(key.q()).unwrap();
            let linear = space.keys(&seed).unwrap().key(0);
            if let Ok(pair) = Pair::with_half(linear.clone(), half, &seed) {
                let ciphertext = check_new_pair(&pair, message);
                let searched = Decryptor::search(pair.public_key(), Framing::Symbols);
                assert_eq!(whole(searched.unwrap(), &ciphertext).unwrap(), message);
            }
            if let Ok(pair) = Pair::with_pieces(linear, NonlinearParams::default(), &[key], &seed) {
                check_new_pair(&pair, message);
            }
        }
        for decryptor in decryptors {
            let _ = whole(decryptor.clone(), message);
            assert_eq!(whole(decryptor, &ciphertext).unwrap(), message);
        }
    }
});
