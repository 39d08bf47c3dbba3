use super::{Expression, Input};
use crate::values::plain;
use crate::{Kind, Result, Value, brief};
use num_complex::Complex64;

/// The value of text in a pipeline whose params are `p`, typed as in YAML.
fn evaluated(text: &str, params: &str, adapt: fn(Expression) -> Expression) -> Result<Value> {
    let source = crate::document::Source {
        name: "p".into(),
        text: params.into(),
        folder: Default::default(),
    };
    let params = crate::document::parse(&source.into())?.constant().unwrap();
    let names: Vec<_> = params
        .fields()
        .iter()
        .map(|field| format!("p.{}", field.name))
        .collect();
    let inputs = names
        .iter()
        .zip(params.fields())
        .map(|(name, field)| Input {
            name,
            value: field.value.clone(),
            is_written: field.name != "found",
        });
    adapt(Expression::in_text(text)?).evaluate(&inputs.collect::<Vec<_>>())
}

const PARAMS: &str = "{f: 1/4, quoted: '1/4', bns: 191.240, group: P-1, x: 2, phi: -1.5, zero: 0.0, gone: null, \
    found: '0.05', list: [1, null, 3], k: [1/2, 0.250, 0], flag: no, z: 1+2i, m: -3}";

fn value(text: &str) -> Result<Value> {
    evaluated(text, PARAMS, |same| same)
}

fn number(value: &Value) -> Result<Complex64> {
    let Value::Complex([re, im]) = plain(value, &Kind::Complex)? else {
        unreachable!()
    };
    Ok(Complex64::new(re, im))
}

#[test]
fn operators_mean_what_they_do_in_mathematics() {
    for (source, expected) in [
        ("2 * p.f", "0.5"),
        ("2 * p.quoted", "0.5"),
        ("p.f > 0.5", "false"),
        ("p.k | sum", "0.75"),
        ("p.k | sort", "[0, 0.250, 1/2]"),
        ("(p.k | max) + (p.k | min)", "0.5"),
        ("p.k | map('round', 1) | list", "[0.5, 0.2, 0]"),
        ("p.k | select('>', 0.3) | list", "[1/2]"),
        ("[2, 4, 6] | std", "2"),
        ("-p.x ** 2", "-4"),
        ("(-p.x) ** 2", "4"),
        ("(-p.x ** 2)", "-4"),
        ("2 ** 3 ** 2", "512"),
        ("(2 ** 3) ** 2", "64"),
        ("2 ** -p.x ** 2", "0.0625"),
        ("2 ** (-p.x) ** 2", "16"),
        ("[-7 // 2, -7 % 2, 7.5 // 2, 7.5 % -2]", "[-4, 1, 3, -0.5]"),
        ("i * i", "-1"),
        ("(p.z * conj(p.z)) + p.z.im + p.x.re", "9"),
        ("sqrt(-4)", "0+2i"),
        ("1 if p.zero else 2", "2"),
        ("1 if p.flag else 2", "2"),
        (
            "p.bns == '191.240' and p.bns > 191 and p.group != 1",
            "true",
        ),
        ("p.bns | split('.') | last", "240"),
        ("'0 ' * 2 ~ p.group * 2", "0 0 P-1P-1"),
        ("p.gone == 1 or p.gone is none", "true"),
        ("p.list | reject('none') | join(' ')", "1 3"),
        ("p.found | number < 1 < p.x", "true"),
        ("range(4 * p.f) | length", "1"),
        ("{'a': {'b': p.k[1:]} }.a['b'][0]", "0.250"),
        ("'%.2f' | format(p.f)", "0.25"),
    ] {
        let found = value(&format!("${{{{ {source} }}}}")).map(|found| brief(&found));
        assert_eq!(found, Ok(expected.into()), "{source}");
    }
}

#[test]
fn text_and_nulls_are_refused_wherever_they_stand() {
    for (source, cause) in [
        ("p.found > 1", "the text `0.05`"),
        ("1 if [p.found][0] | trim >= 1 else 0", "| number"),
        ("p.found == 0.05", "| number"),
        ("1 in [p.found]", "| number"),
        ("2 * p.found", "| number"),
        ("p.found + p.found", "| number"),
        ("'10' < '9'", "| number"),
        ("p.gone < 1", "null"),
        ("p.gone + 1", "null"),
        ("p.gone | int", "null"),
        ("p.gone ~ 'a'", "null"),
        ("p.gone | upper", "null"),
        ("'%s' | format(p.gone)", "null"),
        ("p.list | join(' ')", "null"),
        ("p.list | min", "null"),
        ("p.list | string", "null"),
        ("'a' | replace('a', p.gone)", "null"),
        ("{'a': 1, 'b': none} | dictsort(by='value')", "null"),
        ("'5.431(2)' | number", "uncertainty"),
        ("p.list | sort", "null"),
        ("p.list | sum", "null"),
        ("p.list | select('<', 2) | list", "null"),
        ("[1, 'a'] | max", "the text `a`"),
        ("p.z > 0", "complex"),
        ("1 / 0", "divides by zero"),
        ("'a' * 10 ** 12", "limit"),
        ("1 +", "cannot read"),
    ] {
        let error = value(&format!("${{{{ {source} }}}}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{source}: {error}");
    }
    let advice = Expression::bare("a = 1").unwrap_err().to_string();
    assert!(advice.ends_with("perhaps you need `==` for `=`"));
}

#[test]
fn a_number_that_is_filled_into_a_formula_stays_one_number() {
    for (text, as_text, expected) in [
        ("exp(i ${{ p.phi }})", "exp(i (-1.5))", Complex64::cis(-1.5)),
        (
            "${{ 'exp(i ' ~ p.phi ~ ')' }}",
            "exp(i (-1.5))",
            Complex64::cis(-1.5),
        ),
        ("exp(2i ${{ p.x }})", "exp(2i 2)", Complex64::cis(4.0)),
        ("${{ p.phi }}^2", "(-1.5)^2", 2.25.into()),
        ("1/${{ p.f }}", "1/0.25", 4.0.into()),
        ("2 ${{ p.z }}", "2 1+2i", Complex64::new(2.0, 4.0)),
        ("2e${{ p.m }}", "2e-3", 0.002.into()),
        ("${{ p.m }}e-1^2", "(-3e-1)^2", 0.09.into()),
        ("exp(i ${{ 30 * p.m }}°)", "exp(i (-90°))", -Complex64::I),
    ] {
        let filled = value(text).unwrap();
        assert_eq!(plain(&filled, &Kind::Text), Ok(Value::text(as_text)));
        assert!(
            (number(&filled).unwrap() - expected).norm() < 1e-15,
            "{text}"
        );
    }
}

#[test]
fn another_program_gets_decimals() {
    let text = "${{ p.f }} ${{ p.quoted }} ${{ p.bns }} ${{ p.phi }} ${{ p.k | join(' ') }}";
    let filled = evaluated(text, PARAMS, Expression::for_program);
    assert_eq!(filled, Ok(Value::text("0.25 1/4 191.240 -1.5 0.5 0.250 0")));
}

#[test]
fn a_template_keeps_its_text_and_its_lines() {
    let template = "${#b} {{ c }} $${{ p.x }}\n${% set n = namespace(sum=0) %}\n\
        ${% for a, b in [[1, 2], [3, 4]] if a > 0 %}\n${% set n.sum = n.sum + a * b %}\n\
        ${% if loop.first %}\nfirst\n${% elif b == 4 %}\nsecond\n${% endif %}\n${% else %}\nnone\n${% endfor %}\n\
        ${% raw %}${{ as it is }}${% endraw %} ${% filter upper %}é${% endfilter %} ${{ n.sum }}\n";
    let expected = "${#b} {{ c }} $2\nfirst\nsecond\n${{ as it is }} É 14\n";
    assert_eq!(value(template), Ok(Value::text(expected)));
    let error = value(&format!("{template}${{{{ p.gone + 1 }}}}"))
        .unwrap_err()
        .to_string();
    assert!(error.ends_with("on its line 14"), "{error}");
    let endless =
        "${{ 1 }}${% for i in range(9999) %}${% for j in range(9999) %}${% endfor %}${% endfor %}";
    assert!(
        value(endless)
            .unwrap_err()
            .to_string()
            .contains("does not end")
    );
}

#[test]
fn the_filter_behind_slices_can_be_called_without_its_ends() {
    assert_eq!(value("${{ 'abc' | _slice(1) }}"), Ok(Value::text("bc")));
}
