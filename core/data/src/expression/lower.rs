//! From what was written to what minijinja runs.
//!
//! minijinja's operators cannot be replaced, but its filters can. So its syntax tree is written out again with a filter
//! for each operator: `a + b * c` becomes `a|_add(b|_multiply(c))`. On the way, powers get the binding that they have in
//! mathematics. `library` defines the filters.

use crate::{Result, bail, ensure};
use itertools::Itertools;
use minijinja::machinery::ast::{
    BinOp, BinOpKind, CallArg, CompareOpKind, Expr, Spanned, Stmt, UnaryOpKind,
};

/// A chained comparison repeats its middle, and so can grow on each level of brackets.
const MAX_GROWTH: usize = 100;

pub struct Lowering<'a> {
    source: &'a str,
    /// Whether a missing cell may make a condition neither true nor false.
    is_for_cells: bool,
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Whether an expression is text by its very form.
fn is_built_text(expression: &Expr) -> bool {
    match expression {
        Expr::Const(constant) => constant.value.as_str().is_some(),
        Expr::Filter(filter) => ["string", "format", "join"].contains(&filter.name),
        Expr::BinOp(binary) => match binary.op {
            BinOpKind::Concat => true,
            BinOpKind::Add | BinOpKind::Mul => {
                is_built_text(&binary.left) || is_built_text(&binary.right)
            }
            _ => false,
        },
        _ => false,
    }
}

fn is_null(expression: &Expr) -> bool {
    match expression {
        Expr::Const(constant) => constant.value.is_none(),
        Expr::Var(variable) => variable.id == "null",
        _ => false,
    }
}

/// The start of a number's exponent or its degree sign, if text begins with one: `e-3`, `°`.
fn number_suffix(text: &str) -> &str {
    let degrees = ["°", "deg", " deg"]
        .into_iter()
        .find(|sign| text.starts_with(sign));
    let digits = text
        .strip_prefix(['e', 'E', 'd', 'D'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    let exponent = digits
        .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
        .map(|digits| {
            let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            &text[..text.len() - after.len()]
        });
    degrees.or(exponent).unwrap_or_default()
}

/// Whether text ends where a number's exponent would follow, as `1e` does.
fn awaits_exponent(text: &str) -> bool {
    let mantissa = text.strip_suffix(['e', 'E', 'd', 'D']);
    mantissa.is_some_and(|mantissa| mantissa.ends_with(|c: char| c.is_ascii_digit() || c == '.'))
}

/// The quote that is open after text, given the one that was open before it.
fn quote_after(text: &str, open: Option<char>) -> Option<char> {
    text.chars().fold(open, |open, sign| match open {
        None if ['\'', '"'].contains(&sign) => Some(sign),
        Some(quote) if quote == sign => None,
        unchanged => unchanged,
    })
}

impl<'a> Lowering<'a> {
    pub fn new(source: &'a str, is_for_cells: bool) -> Self {
        Self {
            source,
            is_for_cells,
        }
    }

    /// The expression in a form that a filter may follow.
    pub fn expression(&self, expression: &Expr) -> Result<String> {
        let lowered = match expression {
            Expr::Var(variable) => variable.id.into(),
            Expr::Const(constant) => match constant.value.as_str() {
                Some(text) => quoted(text),
                None if constant.value.is_number() && !constant.value.is_integer() => {
                    let number = f64::try_from(constant.value.clone())?;
                    ensure!(
                        number.is_finite(),
                        "a number in the expression is not finite"
                    );
                    format!("({number:?})")
                }
                None => format!("({})", constant.value),
            },
            Expr::UnaryOp(unary) => {
                let filter = if matches!(unary.op, UnaryOpKind::Neg) {
                    "_negate"
                } else {
                    "_not"
                };
                format!("{}|{filter}()", self.expression(&unary.expr)?)
            }
            Expr::BinOp(binary) => self.binary(binary)?,
            Expr::Compare(chain) => {
                let mut left = &chain.expr;
                let mut links = Vec::new();
                for link in &chain.ops {
                    links.push(self.comparison(left, link.op, &link.expr)?);
                    left = &link.expr;
                }
                format!("({})", links.join(" and "))
            }
            Expr::IfExpr(choice) => {
                let otherwise = self.optional(choice.false_expr.as_ref(), " else ")?;
                let condition = self.condition(&choice.test_expr)?;
                format!(
                    "({} if {condition}{otherwise})",
                    self.expression(&choice.true_expr)?
                )
            }
            Expr::Filter(filter) => {
                let input = filter.expr.as_ref().map(|input| self.expression(input));
                let input = input
                    .transpose()?
                    .map_or(String::new(), |input| input + "|");
                format!("{input}{}({})", filter.name, self.arguments(&filter.args)?)
            }
            Expr::Test(test) => {
                let arguments = self.arguments(&test.args)?;
                format!(
                    "({} is {}({arguments}))",
                    self.expression(&test.expr)?,
                    test.name
                )
            }
            Expr::GetAttr(field)
                if ["re", "im"].contains(&field.name)
                    && !matches!(&field.expr, Expr::Var(whole) if whole.id == "each") =>
            {
                format!(
                    "{}|_item({})",
                    self.expression(&field.expr)?,
                    quoted(field.name)
                )
            }
            Expr::GetAttr(field) => format!("({}).{}", self.expression(&field.expr)?, field.name),
            Expr::GetItem(item) => {
                let index = self.expression(&item.subscript_expr)?;
                format!("{}|_item({index})", self.expression(&item.expr)?)
            }
            Expr::Slice(slice) => {
                let end = |end: &Option<Expr>| {
                    end.as_ref()
                        .map_or(Ok("none".into()), |end| self.expression(end))
                };
                let ends = [end(&slice.start)?, end(&slice.stop)?, end(&slice.step)?];
                format!(
                    "{}|_slice({})",
                    self.expression(&slice.expr)?,
                    ends.join(", ")
                )
            }
            Expr::Call(call) => {
                let callee = match &call.expr {
                    Expr::Var(_) | Expr::GetAttr(_) => self.expression(&call.expr)?,
                    other => format!("({})", self.expression(other)?),
                };
                format!("{callee}({})", self.arguments(&call.args)?)
            }
            Expr::List(list) => format!("[{}]", self.each(&list.items)?.join(", ")),
            Expr::Tuple(tuple) => format!("[{}]", self.each(&tuple.items)?.join(", ")),
            Expr::Map(map) => {
                let entries = self
                    .each(&map.keys)?
                    .into_iter()
                    .zip(self.each(&map.values)?);
                format!(
                    "{{{} }}",
                    entries
                        .map(|(key, value)| format!("{key}: {value}"))
                        .join(", ")
                )
            }
        };
        ensure!(
            lowered.len() <= MAX_GROWTH * (self.source.len() + 1),
            "the expression's conditions are nested too deep"
        );
        Ok(lowered)
    }

    fn each(&self, expressions: &[Expr]) -> Result<Vec<String>> {
        expressions.iter().map(|one| self.expression(one)).collect()
    }

    fn optional(&self, expression: Option<&Expr>, before: &str) -> Result<String> {
        expression.map_or(Ok(String::new()), |one| {
            Ok(format!("{before}{}", self.expression(one)?))
        })
    }

    fn condition(&self, expression: &Expr) -> Result<String> {
        Ok(self.expression(expression)? + "|_truth()")
    }

    fn arguments(&self, arguments: &[CallArg]) -> Result<String> {
        let argument = |argument: &CallArg| match argument {
            CallArg::Pos(value) => self.expression(value),
            CallArg::Kwarg(name, value) => Ok(format!("{name}={}", self.expression(value)?)),
            CallArg::PosSplat(values) => Ok(format!("*{}", self.expression(values)?)),
            CallArg::KwargSplat(values) => Ok(format!("**{}", self.expression(values)?)),
        };
        Ok(arguments
            .iter()
            .map(argument)
            .collect::<Result<Vec<_>>>()?
            .join(", "))
    }

    fn binary(&self, binary: &Spanned<BinOp>) -> Result<String> {
        let BinOp { op, left, right } = &**binary;
        let filter = match op {
            BinOpKind::Pow => return self.power(binary),
            BinOpKind::ScAnd | BinOpKind::ScOr => return self.logic(binary),
            BinOpKind::Eq => return self.comparison(left, CompareOpKind::Eq, right),
            BinOpKind::Ne => return self.comparison(left, CompareOpKind::Ne, right),
            BinOpKind::Lt => return self.comparison(left, CompareOpKind::Lt, right),
            BinOpKind::Lte => return self.comparison(left, CompareOpKind::Lte, right),
            BinOpKind::Gt => return self.comparison(left, CompareOpKind::Gt, right),
            BinOpKind::Gte => return self.comparison(left, CompareOpKind::Gte, right),
            BinOpKind::In => return self.comparison(left, CompareOpKind::In, right),
            BinOpKind::Add => "_add",
            BinOpKind::Sub => "_subtract",
            BinOpKind::Mul => "_multiply",
            BinOpKind::Div => "_divide",
            BinOpKind::FloorDiv => "_floor_divide",
            BinOpKind::Rem => "_remainder",
            BinOpKind::Concat => "_concatenate",
        };
        let may_be_text = matches!(op, BinOpKind::Add | BinOpKind::Mul);
        let is_built = may_be_text && (is_built_text(left) || is_built_text(right));
        let built = if is_built { ", true" } else { "" };
        Ok(format!(
            "{}|{filter}({}{built})",
            self.expression(left)?,
            self.expression(right)?
        ))
    }

    fn comparison(&self, left: &Expr, kind: CompareOpKind, right: &Expr) -> Result<String> {
        let asks_for_null = is_null(left) || is_null(right);
        let filter = match kind {
            CompareOpKind::Eq if asks_for_null => "_same",
            CompareOpKind::Ne if asks_for_null => "_not_same",
            CompareOpKind::Eq => "_equal",
            CompareOpKind::Ne => "_unequal",
            CompareOpKind::Lt => "_less",
            CompareOpKind::Lte => "_at_most",
            CompareOpKind::Gt => "_greater",
            CompareOpKind::Gte => "_at_least",
            CompareOpKind::In => "_in",
            CompareOpKind::NotIn => "_not_in",
        };
        Ok(format!(
            "{}|{filter}({})",
            self.expression(left)?,
            self.expression(right)?
        ))
    }

    /// A chain of `and`, or of `or`, which stops at the first operand that decides it.
    fn logic(&self, last: &BinOp) -> Result<String> {
        let mut operands = vec![self.expression(&last.right)?];
        let mut first = &last.left;
        while let Expr::BinOp(earlier) = first
            && std::mem::discriminant(&earlier.op) == std::mem::discriminant(&last.op)
        {
            operands.push(self.expression(&earlier.right)?);
            first = &earlier.left;
        }
        operands.push(self.expression(first)?);
        operands.reverse();
        let decided = |word: &str| {
            operands
                .iter()
                .map(|operand| format!("{operand}|_no_as_false()"))
                .join(word)
        };
        Ok(match last.op {
            BinOpKind::ScAnd => format!("({})", decided(" and ")),
            // If no operand is true and one is missing, it is not known to be false.
            _ if self.is_for_cells => {
                format!(
                    "({} or [{}]|_missing_or_last())",
                    decided(" or "),
                    operands.join(", ")
                )
            }
            _ => format!("({})", decided(" or ")),
        })
    }

    /// A chain of `**`. Jinja reads `-a ** b ** c` as ((−a)^b)^c, and mathematics as −(a^(b^c)).
    fn power(&self, last: &Spanned<BinOp>) -> Result<String> {
        // What is not in brackets begins where the chain does, or right after a `**`.
        let start = last.span().start_offset;
        let mut lowered = self.signed_power(&last.right, None, start)?;
        let mut base = &last.left;
        while let Expr::BinOp(earlier) = base
            && matches!(earlier.op, BinOpKind::Pow)
            && earlier.span().start_offset == start
        {
            lowered = self.signed_power(&earlier.right, Some(&lowered), start)?;
            base = &earlier.left;
        }
        self.signed_power(base, Some(&lowered), start)
    }

    /// `base ** exponent`, with the minus signs before the base taken outside.
    fn signed_power(
        &self,
        base: &Expr,
        exponent: Option<&str>,
        chain_start: u32,
    ) -> Result<String> {
        let start = base.span().start_offset;
        let is_bare =
            || start == chain_start || !self.source[..start as usize].trim_end().ends_with('(');
        match (base, exponent) {
            (_, None) => self.expression(base),
            (Expr::UnaryOp(unary), _) if matches!(unary.op, UnaryOpKind::Neg) && is_bare() => {
                Ok(self.signed_power(&unary.expr, exponent, chain_start)? + "|_negate()")
            }
            (_, Some(exponent)) => Ok(format!("{}|_power({exponent})", self.expression(base)?)),
        }
    }

    /// A whole template. Each tag stays on its line, so that an error names the right one.
    pub fn template(&self, root: &Stmt) -> Result<String> {
        let mut output = Template::default();
        self.statement(root, &mut output)?;
        Ok(output.text)
    }

    /// What a loop or `set` assigns to.
    fn target(&self, target: &Expr) -> Result<String> {
        let parts = match target {
            Expr::Var(variable) => return Ok(variable.id.into()),
            Expr::GetAttr(field) => {
                return Ok(format!("{}.{}", self.target(&field.expr)?, field.name));
            }
            Expr::List(list) => &list.items,
            Expr::Tuple(tuple) => &tuple.items,
            _ => bail!("only a name can be set"),
        };
        let parts = parts.iter().map(|part| self.target(part));
        Ok(format!(
            "({},)",
            parts.collect::<Result<Vec<_>>>()?.join(", ")
        ))
    }

    fn body(&self, statements: &[Stmt], output: &mut Template) -> Result<()> {
        let raw_at = |index: usize| match statements.get(index) {
            Some(Stmt::EmitRaw(raw)) => raw.raw,
            _ => "",
        };
        let mut suffix = "";
        let mut open_quote = None;
        for (index, statement) in statements.iter().enumerate() {
            let taken = std::mem::take(&mut suffix).len();
            match statement {
                Stmt::EmitRaw(raw) => {
                    output.raw(&raw.raw[taken..]);
                    open_quote = quote_after(raw.raw, open_quote);
                }
                // In `1e${{ n }}` and `${{ x }}e-3`, the value is only a part of a number. Between quotes it is text.
                Stmt::EmitExpr(emit) => {
                    let mut value = self.expression(&emit.expr)?;
                    suffix = number_suffix(raw_at(index + 1));
                    if open_quote.is_some() || awaits_exponent(raw_at(index.wrapping_sub(1))) {
                        value = format!("{value}|_verbatim({})", quoted(suffix));
                    } else if !suffix.is_empty() {
                        value = format!("{value}|_with_suffix({})", quoted(suffix));
                    }
                    output.tag("${{", &value, "}}", emit.span().start_line.into());
                }
                other => self.statement(other, output)?,
            }
        }
        Ok(())
    }

    fn statement(&self, statement: &Stmt, output: &mut Template) -> Result<()> {
        let mut block = |head: String, line: usize, bodies: &[&[Stmt]], end: &str| {
            output.tag("${%", &head, "%}", line);
            for (index, body) in bodies.iter().enumerate() {
                if index > 0 && !body.is_empty() {
                    output.tag("${%", "else", "%}", 0);
                }
                self.body(body, output)?;
            }
            if !end.is_empty() {
                output.tag("${%", end, "%}", 0);
            }
            Ok(())
        };
        match statement {
            Stmt::Template(whole) => self.body(&whole.children, output),
            Stmt::EmitExpr(_) | Stmt::EmitRaw(_) => {
                self.body(std::slice::from_ref(statement), output)
            }
            Stmt::ForLoop(each) => {
                let only = each
                    .filter_expr
                    .as_ref()
                    .map(|only| self.condition(only))
                    .transpose()?;
                let head = format!(
                    "for {} in {}{}{}",
                    self.target(&each.target)?,
                    self.expression(&each.iter)?,
                    only.map_or(String::new(), |only| format!(" if {only}")),
                    if each.recursive { " recursive" } else { "" },
                );
                block(
                    head,
                    each.span().start_line.into(),
                    &[&each.body, &each.else_body],
                    "endfor",
                )
            }
            Stmt::IfCond(choice) => {
                let head = format!("if {}", self.condition(&choice.expr)?);
                block(
                    head,
                    choice.span().start_line.into(),
                    &[&choice.true_body, &choice.false_body],
                    "endif",
                )
            }
            Stmt::WithBlock(with) => {
                let mut assignments = Vec::new();
                for (target, value) in &with.assignments {
                    assignments.push(format!(
                        "{} = {}",
                        self.target(target)?,
                        self.expression(value)?
                    ));
                }
                let head = format!("with {}", assignments.join(", "));
                block(
                    head,
                    with.span().start_line.into(),
                    &[&with.body],
                    "endwith",
                )
            }
            Stmt::Set(set) => {
                let head = format!(
                    "set {} = {}",
                    self.target(&set.target)?,
                    self.expression(&set.expr)?
                );
                block(head, set.span().start_line.into(), &[], "")
            }
            Stmt::SetBlock(set) => {
                let filter = self.optional(set.filter.as_ref(), " | ")?;
                let head = format!("set {}{filter}", self.target(&set.target)?);
                block(head, set.span().start_line.into(), &[&set.body], "endset")
            }
            Stmt::AutoEscape(escape) => block("with".into(), 0, &[&escape.body], "endwith"),
            Stmt::FilterBlock(filter) => {
                let head = format!("filter {}", self.expression(&filter.filter)?);
                block(
                    head,
                    filter.span().start_line.into(),
                    &[&filter.body],
                    "endfilter",
                )
            }
            Stmt::Do(call) => {
                let arguments = self.arguments(&call.call.args)?;
                let head = format!("do {}({arguments})", self.expression(&call.call.expr)?);
                block(head, call.span().start_line.into(), &[], "")
            }
        }
    }
}

/// A template as it is written out.
#[derive(Default)]
struct Template {
    text: String,
    /// How many lines have ended.
    lines: usize,
}

impl Template {
    fn raw(&mut self, text: &str) {
        // It may end in a part of a delimiter, or come from a `raw` block and hold a whole one.
        if text.contains("${") || text.ends_with('$') {
            return self.tag("${{", &quoted(text), "}}", 0);
        }
        self.lines += text.matches('\n').count();
        self.text += text;
    }

    /// A tag, with the line breaks inside it that bring its content to `line`.
    fn tag(&mut self, opening: &str, content: &str, closing: &str, line: usize) {
        let breaks = line.saturating_sub(self.lines + 1);
        self.lines += breaks;
        self.text += &format!("{opening} {}{content} {closing}", "\n".repeat(breaks));
    }
}
