//! The host across the border, as a [`Context`](crate::Context) sees it.

use crate::Value;
use seitz_abi::Services;

pub struct Lent<'a>(pub &'a dyn Services);

impl Lent<'_> {
    fn request<const N: usize>(&self, verb: &str, fields: [(&str, Value); N]) -> Value {
        self.0.request(&Value::record(
            [("verb", Value::text(verb))].into_iter().chain(fields),
        ))
    }
}

impl seitz_base::Host for Lent<'_> {
    fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        self.0.parallel_for(count, task);
    }

    fn threads(&self) -> usize {
        self.request("threads", [])
            .as_int()
            .map_or(1, |threads| threads.max(1) as usize)
    }

    fn is_cancelled(&self) -> bool {
        self.request("cancelled", []) == Value::Bool(true)
    }

    fn log(&self, message: &str) {
        self.request("log", [("message", Value::text(message))]);
    }

    fn progress(&self, done: usize, total: usize) {
        self.request(
            "progress",
            [
                ("done", Value::Int(done as i64)),
                ("total", Value::Int(total as i64)),
            ],
        );
    }
}
