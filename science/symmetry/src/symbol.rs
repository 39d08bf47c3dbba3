//! Hermann–Mauguin symbols in their usual spellings.

use moyo::data::hall_symbol_entry;

const HALL_NUMBERS: std::ops::RangeInclusive<i32> = 1..=530;

/// A symbol without spaces, underscores, brackets and case, and with bars and subscripts in ASCII.
pub fn compact(symbol: &str) -> String {
    let mut plain = String::new();
    for character in symbol
        .chars()
        .filter(|c| !c.is_whitespace() && !"_(){}".contains(*c))
    {
        match character {
            '\u{304}' | '\u{305}' => {
                plain.insert(plain.char_indices().last().map_or(0, |(at, _)| at), '-')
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
    let Some(entry) = hall_symbol_entry(hall) else {
        return Vec::new();
    };
    let parts: Vec<_> = entry.hm_full.split(' ').collect();
    let mut names: Vec<_> = entry
        .hm_short
        .split('=')
        .chain([entry.hm_full])
        .map(compact)
        .collect();
    if (3..=15).contains(&entry.number) {
        names.push(compact(
            &parts
                .iter()
                .filter(|part| **part != "1")
                .copied()
                .collect::<String>(),
        ));
    }
    if entry.number >= 200 {
        names.push(names[0].replace("-3", "3"));
    }
    // The glide e stands for either of the two glides in its plane.
    if let Some(at) = names[0].find('e') {
        let axis = entry
            .hm_short
            .split(' ')
            .skip(1)
            .position(|part| part == "e")
            .unwrap_or(0);
        let glides = ["a", "b", "c"]
            .into_iter()
            .enumerate()
            .filter(|(along, _)| *along != axis);
        let older: Vec<_> = glides
            .map(|(_, glide)| format!("{}{glide}{}", &names[0][..at], &names[0][at + 1..]))
            .collect();
        names.extend(older);
    }
    names
}

/// The Hall numbers of the settings that a symbol can name, in the order of the tables. Anything from `:` on, which
/// picks an origin or axes, is the caller's to read.
pub fn hall_numbers(symbol: &str) -> Vec<i32> {
    let wanted = compact(symbol.split(':').next().unwrap_or_default());
    let lattice = |hall: &i32| {
        hall_symbol_entry(*hall)
            .is_some_and(|entry| wanted.starts_with(&entry.hm_full[..1].to_lowercase()))
    };
    HALL_NUMBERS
        .filter(lattice)
        .filter(|&hall| spellings(hall).contains(&wanted))
        .collect()
}

/// A symbol, and the origin or axes that follow it: after a `:`, or as the last letter in `R-3mH` and `Fd-3m Z`,
/// or in words, as in `Fd-3m (origin choice 2)` and `R-3m (hexagonal axes)`.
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
    let lettered = |(letter, choice): (char, &'static str)| {
        let stem = name
            .trim()
            .strip_suffix([letter, letter.to_ascii_lowercase()])?
            .trim();
        (!stem.is_empty()).then_some((stem, Some(choice)))
    };
    [('S', "1"), ('Z', "2"), ('H', "H"), ('R', "R")]
        .into_iter()
        .find_map(lettered)
        .unwrap_or((name.trim(), None))
}

/// The ITA number of a Schoenflies symbol such as `Oh^5`. Those of one crystal class follow each other in the tables.
pub fn schoenflies_number(symbol: &str) -> Option<i32> {
    const CLASSES: &str = "c1 1 ci 1 c2 3 cs 4 c2h 6 d2 9 c2v 22 d2h 28 c4 6 s4 2 c4h 6 d4 10 c4v 12 d2d 12 d4h 20 \
        c3 4 c3i 2 d3 7 c3v 6 d3d 6 c6 6 c3h 1 c6h 2 d6 6 c6v 4 d3h 4 d6h 4 t 5 th 7 o 8 td 6 oh 10";
    let plain = symbol.contains('^').then(|| compact(symbol))?;
    let (class, place) = plain.split_once('^')?;
    let mut words = CLASSES.split_whitespace();
    let place = place.parse::<i32>().ok()?;
    let mut before = 0;
    loop {
        let name = words.next()?;
        let count = words.next()?.parse::<i32>().ok()?;
        if name == class {
            return (1..=count).contains(&place).then(|| before + place);
        }
        before += count;
    }
}

/// The short symbol of an ITA number, as `P6_3/mmc`.
pub fn short_symbol(number: i32) -> Option<String> {
    let entry = hall_symbol_entry(moyo::data::Setting::Standard.hall_number(number)?)?;
    Some(entry.hm_short.split('=').next()?.replace(' ', ""))
}

/// The short symbols most like `symbol`.
pub fn nearest_symbols(symbol: &str, count: usize) -> Vec<String> {
    let wanted = compact(&symbol.chars().take(40).collect::<String>());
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
