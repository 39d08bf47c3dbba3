//! The symbols of the elements.

const SYMBOLS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr \
    Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re \
    Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl \
    Mc Lv Ts Og";

/// The element that `word` spells, in any case.
pub fn element(word: &str) -> Option<&'static str> {
    SYMBOLS
        .split(' ')
        .find(|symbol| symbol.eq_ignore_ascii_case(word))
}

pub fn by_number(number: usize) -> Option<&'static str> {
    SYMBOLS.split(' ').nth(number.checked_sub(1)?)
}

/// The letters with which a word begins, and the rest.
pub fn split_letters(word: &str) -> (&str, &str) {
    word.split_at(
        word.find(|character: char| !character.is_ascii_alphabetic())
            .unwrap_or(word.len()),
    )
}

/// What follows an element in the name of a POTCAR.
const POTENTIALS: [&str; 9] = ["pv", "sv", "d", "s", "h", "2", "3", "GW", "AE"];

/// `Ti` for `Ti_pv`; any other name stays as it is.
pub fn without_potential(name: &str) -> &str {
    let mut parts = name.split('_');
    parts
        .next()
        .and_then(element)
        .filter(|_| parts.all(|part| POTENTIALS.contains(&part)))
        .unwrap_or(name)
}

#[test]
fn the_table_is_in_order() {
    assert_eq!(
        [1, 26, 79, 118, 119].map(by_number),
        [Some("H"), Some("Fe"), Some("Au"), Some("Og"), None]
    );
}
