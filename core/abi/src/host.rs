//! What the host lends to a plugin. A library has its own copy of every crate, so threads and logs must be lent.

use crate::Value;
use abi_stable::StableAbi;

/// The host's side of a call. No method may unwind.
pub trait Services: Sync {
    /// Runs `task(0)` to `task(count - 1)`, in any order, and returns when all have ended.
    fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync));
    /// Answers a request.
    fn request(&self, request: &Value) -> Value;
}

/// [`Services`] in a form that crosses the border.
#[repr(C)]
#[derive(StableAbi)]
pub struct Host {
    state: *const (),
    parallel_for: extern "C" fn(state: *const (), count: usize, task: &Task),
    request: extern "C" fn(state: *const (), request: &Value) -> Value,
}

#[repr(C)]
#[derive(StableAbi)]
struct Task {
    state: *const (),
    run: extern "C" fn(state: *const (), index: usize),
}

// SAFETY: each points to a `Sync` referent, and is only ever lent out by reference.
unsafe impl Sync for Host {}
unsafe impl Sync for Task {}

impl Host {
    /// Lends `services` for the length of `call`.
    pub fn lend<R>(services: &dyn Services, call: impl FnOnce(&Host) -> R) -> R {
        extern "C" fn parallel_for(state: *const (), count: usize, task: &Task) {
            // SAFETY: `state` is the reference that `lend` holds on its stack.
            let services = unsafe { *state.cast::<&dyn Services>() };
            services.parallel_for(count, &|index| task.run(index));
        }
        extern "C" fn request(state: *const (), request: &Value) -> Value {
            // SAFETY: as above.
            unsafe { *state.cast::<&dyn Services>() }.request(request)
        }
        call(&Host {
            state: (&raw const services).cast(),
            parallel_for,
            request,
        })
    }
}

impl Task {
    fn run(&self, index: usize) {
        (self.run)(self.state, index);
    }
}

impl Services for Host {
    fn parallel_for(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        extern "C" fn run(state: *const (), index: usize) {
            // SAFETY: `state` is the reference that `parallel_for` holds until every task has ended.
            let task = unsafe { *state.cast::<&(dyn Fn(usize) + Sync)>() };
            task(index);
        }
        (self.parallel_for)(
            self.state,
            count,
            &Task {
                state: (&raw const task).cast(),
                run,
            },
        );
    }

    fn request(&self, request: &Value) -> Value {
        (self.request)(self.state, request)
    }
}
