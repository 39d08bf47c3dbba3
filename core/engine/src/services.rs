//! What a host lends to a job.

use crate::Value;
use seitz_abi::Services;

/// One thread, and nobody who listens.
pub struct NoServices;

impl Services for NoServices {
    fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(task);
    }

    fn request(&self, _: &Value) -> Value {
        Value::Null
    }
}

pub fn is_cancelled(services: &dyn Services) -> bool {
    services.request(&Value::record([("verb", Value::text("cancelled"))])) == Value::Bool(true)
}
