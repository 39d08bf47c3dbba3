//! The symbols of the elements.

const SYMBOLS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni \
    Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd \
    Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U \
    Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og";

/// Einsteinium is the heaviest element of which a crystal has been made.
const HEAVIEST_IN_A_CRYSTAL: usize = 99;

/// What follows an element in the name of a POTCAR.
const POTCAR_SUFFIXES: [&str; 9] = ["pv", "sv", "d", "s", "h", "2", "3", "GW", "AE"];

/// The element that `word` spells, in any case.
pub fn element(word: &str) -> Option<&'static str> {
    SYMBOLS
        .split(' ')
        .find(|symbol| symbol.eq_ignore_ascii_case(word))
}

/// The element that `word` spells in the usual case: `Co`, but not `CO`.
pub fn exact_element(word: &str) -> Option<&'static str> {
    SYMBOLS.split(' ').find(|symbol| *symbol == word)
}

/// As [`element`], without the heaviest ones, so that `NH` and `NO` are not taken for elements.
pub fn plausible_element(word: &str) -> Option<&'static str> {
    let mut symbols = SYMBOLS.split(' ').take(HEAVIEST_IN_A_CRYSTAL);
    symbols.find(|symbol| symbol.eq_ignore_ascii_case(word))
}

/// The element with this atomic number.
pub fn by_number(number: usize) -> Option<&'static str> {
    SYMBOLS.split(' ').nth(number.checked_sub(1)?)
}

/// `Fe` for `26`; any other word stays as it is.
pub fn symbol_if_number(word: &str) -> &str {
    word.parse().ok().and_then(by_number).unwrap_or(word)
}

/// The letters with which a word begins, and the rest.
pub fn split_letters(word: &str) -> (&str, &str) {
    let end = word.find(|character: char| !character.is_ascii_alphabetic());
    word.split_at(end.unwrap_or(word.len()))
}

/// `Ti` for the POTCAR's name `Ti_pv`; any other name stays as it is.
pub fn without_potential(name: &str) -> &str {
    let mut parts = name.split('_');
    match parts.next().and_then(element) {
        Some(symbol) if parts.all(|part| POTCAR_SUFFIXES.contains(&part)) => symbol,
        _ => name,
    }
}

#[test]
fn the_table_is_in_order() {
    assert_eq!(
        [1, 26, 79, 99, 118, 119].map(by_number),
        [
            Some("H"),
            Some("Fe"),
            Some("Au"),
            Some("Es"),
            Some("Og"),
            None
        ]
    );
}
