//! What a person is told about halves, public keys and attacks.

use crate::{
    error::{Error, ErrorKind, Hint, Result},
    pair::{Decryptor, Factor, Framing, Injectivity, PublicKey},
    words::counted,
};

/// What to tell someone who puts `half` in front of a key, unless its own delay is shown to be enough.
/// It holds no collision.
pub fn doubt_about_half(half: &PublicKey, verdict: &Injectivity) -> Option<String> {
    let own = half.delay().unwrap_or(0);
    let enough = verdict.least_delay.or(verdict.search_delay);
    Some(match (verdict.injective, enough) {
        (_, Some(enough)) if enough <= own => return None,
        (Some(false), _) => "the half is not injective, so two messages can have the same ciphertext, and nobody can decrypt".into(),
        (_, Some(enough)) if verdict.collision.is_some() => format!(
            "the half needs a longer delay than {own}, so the end of a message cannot be decrypted; state the delay {enough}"
        ),
        (_, Some(enough)) => format!(
            "the half is injective, but we have not shown that its delay of {own} is enough to decrypt; state the delay {enough}"
        ),
        _ if verdict.collision.is_some() => format!(
            "the half is not injective with its delay of {own}, and we have not decided whether it is with a longer one, since the search is past its budget"
        ),
        _ => "we have not decided whether the half is injective, since the search is past its budget, so it may be that nobody can decrypt".into(),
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
