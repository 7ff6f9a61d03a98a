//! What a person is told about halves, public keys and attacks.

use super::Note;
use crate::{
    error::{Error, ErrorKind, Hint, Result},
    format::{Content, Document},
    pair::{Decryptor, Factor, Framing, Injectivity, Pair, PieceNames, PublicKey},
    random::Seed,
    words::counted,
};

/// What a person is told on encrypting.
pub const PROTECTS_NOTHING: &str = "this protects nothing: FAPKC is broken, and its attacks need only the public key. \
    That ours fail on a key is no evidence of security";

/// The files from which a pair's pieces came.
#[derive(Debug, Default)]
pub struct PieceFiles {
    /// The name of each inner piece's file. The list is empty if the pieces did not come from
    /// files.
    pub inner: Vec<String>,
    /// The name of the half's file, if the half was given.
    pub half: Option<String>,
}

impl PieceFiles {
    fn names(&self, inner: usize) -> PieceNames {
        let mut names = PieceNames::plain(inner);
        let of_half = self.half.as_ref().map(|file| (&mut names.half, file));
        for (name, file) in names.inner.iter_mut().zip(&self.inner).chain(of_half) {
            *name += &format!(" ({file})");
        }
        names
    }
}

/// The two halves of `pair` behind these inner pieces, as [`Pair::with_pieces`] puts them. Errors name the files.
pub fn pair_behind(
    pair: Pair,
    inner: &[PublicKey],
    files: &PieceFiles,
    seed: &Seed,
) -> Result<Pair> {
    pair.behind(inner, &files.names(inner.len()), seed)
}

/// Whatever a file holds, as a piece of a composition. It may still have feedback.
pub fn piece_of(content: Content) -> Result<PublicKey> {
    match content {
        Content::PublicKey(piece) => Ok(*piece),
        Content::Pair(_) => Err(Error::data(
            "this is a whole key pair, not a piece; give a key, a memory form, a transfer function or a half",
        )),
        linear => match linear.into_document()? {
            Document::Key(key) => PublicKey::try_from(&key),
            Document::MemoryForm(form) => PublicKey::try_from(&form),
            other => PublicKey::try_from(&*other.lft()),
        },
    }
}

/// A warning for each piece of `pair` whose decoder is slow.
pub fn slow_pieces(pair: &Pair, files: &PieceFiles) -> Vec<Note> {
    let PieceNames { inner, half } = files.names(pair.inner.len());
    let slow =
        pair.pieces().zip(inner.into_iter().chain([half])).filter(|(piece, _)| piece.is_slow());
    let warning = |name| {
        Error::limit(format!(
            "decrypting will be slow, since the decoder of {name} may try over a thousand inputs for each symbol"
        ))
    };
    slow.map(|(_, name)| Note(warning(name).with_hint(Hint::DelayAsInnerPiece))).collect()
}

/// The verdict on a pair's public key. It is injective because each of the pair's pieces is, even
/// where the search on the public key cannot decide. The rest of the verdict is what the public key
/// alone shows.
pub fn verdict_on_pair(of_public_key: Injectivity) -> Injectivity {
    Injectivity { injective: Some(true), ..of_public_key }
}

/// What to tell someone who puts `half` in front of a key, unless its own delay is shown to be enough.
/// It holds no collision.
pub fn doubt_about_half(half: &PublicKey, verdict: &Injectivity) -> Option<String> {
    doubt_about_piece("half", half, verdict)
}

/// As [`doubt_about_half`], for any piece of a composition, which it calls `the {noun}`.
pub fn doubt_about_piece(noun: &str, piece: &PublicKey, verdict: &Injectivity) -> Option<String> {
    let own = piece.delay().unwrap_or(0);
    let enough = verdict.least_delay.or(verdict.search_delay);
    Some(match (verdict.injective, enough) {
        (_, Some(enough)) if enough <= own => return None,
        (Some(false), _) => format!(
            "the {noun} is not injective, so two messages can have the same ciphertext, and nobody can decrypt"
        ),
        (_, Some(enough)) if verdict.collision.is_some() => format!(
            "the {noun} needs a longer delay than {own}, so the end of a message cannot be decrypted; state the delay {enough}"
        ),
        (_, Some(enough)) => format!(
            "the {noun} is injective, but we have not shown that its delay of {own} is enough to decrypt; state the delay {enough}"
        ),
        _ if verdict.collision.is_some() => format!(
            "the {noun} is not injective with its delay of {own}, and we have not decided whether it is with a longer one, since the search is past its budget"
        ),
        _ => format!(
            "we have not decided whether the {noun} is injective, since the search is past its budget, so it may be that nobody can decrypt"
        ),
    })
}

/// The attack as a person asks for it. Where the linear attack fails and the search would not, the
/// error says so.
pub fn attacker(key: &PublicKey, framing: Framing, may_search: bool) -> Result<Decryptor> {
    if may_search {
        return Decryptor::search(key, framing);
    }
    Decryptor::attack_in_part(key, framing).map_err(|error| {
        if error.kind() == ErrorKind::AttackFailed && key.equation().can_be_inverted() {
            let fault = "the linear attack fails on this public key, at every delay. That is no evidence of security: a search reads its messages";
            return Error::new(ErrorKind::AttackFailed, fault).with_hint(Hint::Search);
        }
        error
    })
}

/// The warnings for a decryption or an attack: that it is slow, and that it cannot read a message's end.
pub fn decoding_warnings(decryptor: &Decryptor) -> Vec<String> {
    let slow =
        "this will be slow, since the decoder may try over a thousand inputs for each symbol";
    let slow = decryptor.is_slow.then(|| slow.into());
    slow.into_iter().chain(attack_warning(decryptor)).collect()
}

/// The warning for an attack that leaves some symbols undetermined.
pub fn attack_warning(attacker: &Decryptor) -> Option<String> {
    let (count, symbols) = (attacker.undetermined(), counted(attacker.undetermined(), "symbol"));
    let padding = match attacker.framing {
        Framing::Bytes => "; the padding comes last, so the message may still be whole",
        Framing::Symbols => "",
    };
    (count > 0).then(|| format!(
        "the attack needs a delay of {}, above the key's {}, so it cannot determine the last {symbols}{padding}",
        attacker.delay + count,
        attacker.delay
    ))
}

/// Those of the key's terms that have a coefficient other than zero.
pub fn terms_in_use(key: &PublicKey) -> Vec<&[Factor]> {
    let in_use = key.equation().terms_in_use();
    in_use.into_iter().map(|column| &key.terms()[column][..]).collect()
}
