//! A researcher's own memory form, as a key: it keeps its h and k whatever its delay.

use fapkc_keygen::{
    Delays, ErrorKind, Key, Memory, MemoryForm, Seed,
    format::{Document, Reader, read_key},
    pair::{NonlinearParams, Pair},
};

use crate::{
    designs::written,
    field::Gf,
    model::{Dice, Model, Rows},
    toolkit::matrix,
};

/// The form whose matrices `[a_0 … a_h b_1 … b_k]` stand side by side in `rows`.
pub fn form_of(q: u32, l: usize, Memory { h, k }: Memory, rows: &Rows) -> MemoryForm {
    let block = |start: usize, cols: usize| {
        matrix(q, &rows.iter().map(|row| row[start..][..cols].to_vec()).collect(), cols)
    };
    let (m, inputs) = (rows.len(), (h + 1) * l);
    let outputs = (0..k).map(|j| block(inputs + j * m, m)).collect();
    MemoryForm::new((0..=h).map(|i| block(i * l, l)).collect(), outputs).unwrap()
}

pub fn is_full(q: u32, form: &MemoryForm) -> bool {
    let a_h = form.input_coefficients().last().unwrap().to_rows();
    form.output_coefficients().last().is_none_or(|b_k| {
        let rows = a_h.iter().zip(b_k.to_rows()).map(|(a, b)| [a.clone(), b].concat());
        Gf::of(q).rank(rows.collect()) == a_h.len()
    })
}

/// Checks the key of `form`, and says whether that kept a memory with a delay above h.
fn comes_back(q: u32, form: &MemoryForm) -> bool {
    let document = Document::MemoryForm(form.clone());
    assert_eq!(document.to_memory_form().unwrap(), (form.clone(), true));
    let Ok(plain) = Key::import(&form.to_lft(), None) else {
        assert_eq!(form.to_key(None).unwrap_err().kind(), ErrorKind::NotInjective);
        return false;
    };
    let key = form.to_key(None).unwrap();
    assert_eq!((key.fingerprint(), key.tau()), (plain.fingerprint(), plain.tau()));
    assert_eq!((plain.memory(), &document.to_key(None).unwrap()), (None, &key));
    assert_eq!(read_key(written(&key).as_bytes()).unwrap(), key);
    if !is_full(q, form) {
        assert_eq!(key, plain);
        return false;
    }
    assert_eq!((key.memory(), &key.memory_form().unwrap()), (Some(form.memory()), form));
    key.delay() > form.memory().h
}

#[test]
fn every_small_full_form_comes_back_entry_for_entry() {
    let mut above_h = 0;
    for (q, l, m, h, k) in [(2, 2, 2, 1, 0), (2, 2, 2, 2, 0), (2, 2, 2, 1, 1), (3, 1, 1, 2, 2)] {
        for rows in Gf::of(q).matrices(m, (h + 1) * l + k * m) {
            above_h += usize::from(comes_back(q, &form_of(q, l, Memory { h, k }, &rows)));
        }
    }
    assert!(above_h > 100, "{above_h}");
}

#[test]
fn larger_forms_come_back_too() {
    let mut dice = Dice::new(91);
    // The last is past the limit on the memory of a key space, but a key of its size is not.
    for (l, m, h, k) in [(8, 8, 16, 0), (3, 3, 3, 1), (3, 3, 1, 3), (2, 5, 0, 2), (1, 8, 129, 0)] {
        for q in [2, 2, 2, 2, 2, 3, 4, 251] {
            let rows = dice.rows(q, m, (h + 1) * l + k * m);
            comes_back(q, &form_of(q, l, Memory { h, k }, &rows));
        }
    }
}

/// Forms whose delay is above h, with and without feedback.
fn late_forms() -> Vec<MemoryForm> {
    let mut dice = Dice::new(92);
    let late = |(q, l, h, k)| {
        let forms = std::iter::repeat_with(|| {
            form_of(q, l, Memory { h, k }, &dice.rows(q, l, (h + 1 + k) * l))
        });
        let is_late = |form: &MemoryForm| Model::of(&form.to_lft()).delay() > Some(h);
        forms.filter(is_late).find(|form| is_full(q, form)).unwrap()
    };
    [(2, 2, 1, 0), (2, 3, 2, 1), (3, 2, 1, 2), (4, 2, 1, 1)].map(late).into()
}

#[test]
fn a_key_with_a_delay_above_h_serves_everywhere() {
    for form in late_forms() {
        let key = form.to_key(Some(9)).unwrap();
        assert_eq!(form.to_key(Some(1)).unwrap_err().kind(), ErrorKind::NotInjective);
        let space = key.space(&Delays::Exponents(key.lft().smith_exponents())).unwrap();
        assert_eq!((space.tau(), space.shape().memory()), (9, Some(form.memory())));
        assert!(space.count_keys() > 0.into());

        let params = NonlinearParams::new(None, 1).unwrap();
        let pair = Pair::from_seed(key.clone(), params, &Seed::from_text("late")).unwrap();
        let public = pair.public_key();
        assert_eq!(public.output_coefficients(), form.output_coefficients());
        assert_eq!(public.input_coefficients().len(), form.memory().h + params.memory() + 1);
        // Bytes need q to be a power of two.
        if let Ok(ciphertext) = public.encrypt(b"a message") {
            assert_eq!(pair.decrypt(&ciphertext).unwrap(), b"a message");
            assert_eq!(public.attack(&ciphertext).unwrap(), b"a message");
        } else {
            assert_eq!(public.q(), 3);
        }

        let both = (key, pair);
        assert!(both == postcard::from_bytes(&postcard::to_allocvec(&both).unwrap()).unwrap());
        assert!(both == serde_json::from_value(serde_json::to_value(&both).unwrap()).unwrap());
    }
}

/// If this fails, the change breaks a promise in `docs/compatibility.md`: fix the code, not the file.
#[test]
fn frozen_keys_of_own_designs_still_open() {
    let mut forms = late_forms();
    forms.push(form_of(2, 1, Memory { h: 65, k: 0 }, &Dice::new(94).rows(2, 16, 66)));
    let keys = Vec::from_iter(forms.iter().map(|form| form.to_key(None).unwrap()));
    let frozen = Reader::new(&include_bytes!("../data/own-designs.jsonl")[..]).map(Result::unwrap);
    assert_eq!(Vec::from_iter(frozen), Vec::from_iter(keys.into_iter().map(Document::Key)));
}
