//! Hermann–Mauguin symbols in their usual spellings.

use crate::POINT_GROUPS;
use moyo::data::hall_symbol_entry;

/// Each setting of each space group has a Hall number.
const HALL_NUMBERS: std::ops::RangeInclusive<i32> = 1..=530;

/// A symbol without spaces, underscores, brackets and case, and with bars and subscripts in ASCII.
pub fn compact(symbol: &str) -> String {
    let mut plain = String::new();
    for character in symbol.chars() {
        match character {
            _ if character.is_whitespace() => {}
            '_' | '(' | ')' | '{' | '}' => {}
            // A combining bar follows its digit, and the minus goes before it.
            '\u{304}' | '\u{305}' => {
                let digit = plain.pop();
                plain.push('-');
                plain.extend(digit);
            }
            '−' | '–' => plain.push('-'),
            '₁'..='₆' => plain.extend(char::from_digit(character as u32 - '₀' as u32, 10)),
            _ => plain.extend(character.to_lowercase()),
        }
    }
    plain
}

/// Every compact spelling of one setting: short, full, and those from before 1992.
fn spellings(hall: i32) -> Vec<String> {
    const MONOCLINIC: std::ops::RangeInclusive<i32> = 3..=15;
    const FIRST_CUBIC_WITH_BAR: i32 = 200;
    let Some(entry) = hall_symbol_entry(hall) else {
        return Vec::new();
    };
    let mut names: Vec<_> = entry.hm_short.split('=').map(compact).collect();
    let short = names[0].clone();
    names.push(compact(entry.hm_full));
    if MONOCLINIC.contains(&entry.number) {
        // `P 1 21/n 1` is also `P21/n`.
        let parts = entry.hm_full.split(' ').filter(|part| *part != "1");
        names.push(compact(&parts.collect::<String>()));
    }
    if entry.number >= FIRST_CUBIC_WITH_BAR {
        // `Fm-3m` was `Fm3m`.
        names.push(short.replace("-3", "3"));
    }
    // The glide e stands for either of the two glides in its plane: `Cmce` was `Cmca` or `Cmcb`.
    if short.contains('e') {
        let mut planes = entry.hm_short.split(' ').skip(1);
        let normal = planes.position(|plane| plane == "e").unwrap_or(0);
        for (axis, glide) in ["a", "b", "c"].into_iter().enumerate() {
            if axis != normal {
                names.push(short.replacen('e', glide, 1));
            }
        }
    }
    names
}

/// The Hall numbers of the settings that a symbol can name, in the order of the tables. Anything
/// from `:` on, which picks an origin or axes, is the caller's to read.
pub fn hall_numbers(symbol: &str) -> Vec<i32> {
    let wanted = compact(symbol.split(':').next().unwrap_or_default());
    // The first letter rules out most settings before their spellings are made.
    let has_its_centring = |hall: &i32| {
        hall_symbol_entry(*hall)
            .is_some_and(|entry| wanted.starts_with(&entry.hm_full[..1].to_lowercase()))
    };
    HALL_NUMBERS
        .filter(has_its_centring)
        .filter(|&hall| spellings(hall).contains(&wanted))
        .collect()
}

/// A symbol, and the origin or axes that follow it: after a `:`, or as the last letter in `R-3mH`
/// and `Fd-3m Z`, or in words, as in `Fd-3m (origin choice 2)` and `R-3m (hexagonal axes)`.
pub fn split_choice(name: &str) -> (&str, Option<&str>) {
    if let Some((stem, choice)) = name.split_once(':') {
        return (stem.trim(), Some(choice.trim()));
    }
    const WORDS: [(&str, &str); 4] = [
        ("originchoice1", "1"),
        ("originchoice2", "2"),
        ("hexagonalaxes", "H"),
        ("rhombohedralaxes", "R"),
    ];
    if let Some((stem, words)) = name.rsplit_once('(')
        && let Some((_, choice)) = WORDS.iter().find(|(known, _)| *known == compact(words))
    {
        return (stem.trim(), Some(choice));
    }
    const LETTERS: [(char, &str); 4] = [('S', "1"), ('Z', "2"), ('H', "H"), ('R', "R")];
    let name = name.trim();
    for (letter, choice) in LETTERS {
        if let Some(stem) = name.strip_suffix([letter, letter.to_ascii_lowercase()])
            && !stem.is_empty()
        {
            return (stem.trim(), Some(choice));
        }
    }
    (name, None)
}

/// The ITA number of a Schoenflies symbol such as `Oh^5`. Those of one crystal class follow each
/// other in the tables.
pub fn schoenflies_number(symbol: &str) -> Option<i32> {
    /// How many space groups each of [`POINT_GROUPS`] has.
    const GROUPS_PER_CLASS: [i32; 32] = [
        1, 1, 3, 4, 6, 9, 22, 28, 6, 2, 6, 10, 12, 12, 20, 4, 2, 7, 6, 6, 6, 1, 2, 6, 4, 4, 4, 5,
        7, 8, 6, 10,
    ];
    let plain = compact(symbol);
    let (class, place) = plain.split_once('^')?;
    let place = place.parse::<i32>().ok()?;
    let class = POINT_GROUPS
        .iter()
        .position(|(_, schoenflies, _)| schoenflies.eq_ignore_ascii_case(class))?;
    let before: i32 = GROUPS_PER_CLASS[..class].iter().sum();
    (1..=GROUPS_PER_CLASS[class])
        .contains(&place)
        .then(|| before + place)
}

/// The short symbol of an ITA number, as `P6_3/mmc`.
pub fn short_symbol(number: i32) -> Option<String> {
    let entry = hall_symbol_entry(moyo::data::Setting::Standard.hall_number(number)?)?;
    Some(entry.hm_short.split('=').next()?.replace(' ', ""))
}

/// The short symbols most like `symbol`.
pub fn nearest_symbols(symbol: &str, count: usize) -> Vec<String> {
    /// Longer than any symbol. The rest of a long text would only slow the comparison.
    const MAX_LENGTH: usize = 40;
    let wanted = compact(&symbol.chars().take(MAX_LENGTH).collect::<String>());
    let mut all = (1..=230).filter_map(short_symbol).collect::<Vec<_>>();
    all.sort_by_cached_key(|known| strsim::damerau_levenshtein(&wanted, &compact(known)));
    all.truncate(count);
    all
}

#[test]
fn usual_spellings_find_their_group() {
    let known = [
        ("P6₃/mmc", 194),
        ("P 21/c", 14),
        ("P1 21/n 1", 14),
        ("P21/n", 14),
        ("Fm3m", 225),
        ("Fd3\u{304}m:2", 227),
        ("Cmca", 64),
    ];
    let all = (1..=230).map(|number| (short_symbol(number).unwrap(), number));
    for (symbol, number) in all.chain(known.map(|(symbol, number)| (symbol.into(), number))) {
        assert_eq!(
            hall_symbol_entry(hall_numbers(&symbol)[0]).unwrap().number,
            number,
            "{symbol}"
        );
    }
}

#[test]
fn schoenflies_symbols_and_lettered_choices_are_read() {
    let numbers = [
        "C1^1",
        "C2h^5",
        "D_{2h}^{16}",
        "D6h^4",
        "Oh^5",
        "Oh^10",
        "Oh^11",
    ]
    .map(schoenflies_number);
    assert_eq!(
        numbers,
        [
            Some(1),
            Some(14),
            Some(62),
            Some(194),
            Some(225),
            Some(230),
            None
        ]
    );
    assert_eq!(
        ["R-3mR", "F d -3 m S", "Pm-3m"].map(split_choice),
        [
            ("R-3m", Some("R")),
            ("F d -3 m", Some("1")),
            ("Pm-3m", None)
        ]
    );
}
