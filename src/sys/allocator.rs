//! What a command does when memory runs out.
//!
//! Rust would print a message that names neither the program nor the file, and can hang while it
//! collects a backtrace. Stable Rust has no hook for that, so the allocator itself ends the command. It
//! cannot tell which callers would cope with a failure: those say so, with `TryGrow` or `fallibly`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::TryReserveError;
use std::io::{self, Write};
use std::ptr::NonNull;
use std::sync::atomic::Ordering::SeqCst;
use std::thread::LocalKey;

#[cfg(unix)]
use super::unix::{ERASE_LINE, LINE_IS_DIRTY, exit_at_once};
#[cfg(windows)]
use super::windows::{ERASE_LINE, LINE_IS_DIRTY, exit_at_once};

// Neither has a destructor, so using them allocates nothing.
thread_local! {
    static IS_FALLIBLE: Cell<bool> = const { Cell::new(false) };
    static INPUT_NAME: Cell<Option<NonNull<[u8]>>> = const { Cell::new(None) };
}

/// Runs `allocate`, which copes with an allocation that fails.
#[inline]
pub fn fallibly<T>(allocate: impl FnOnce() -> T) -> T {
    with_value(&IS_FALLIBLE, true, allocate)
}

/// Runs `work`, and blames the input called `name` if this thread runs out of memory meanwhile.
#[inline]
pub fn working_on<T>(name: &[u8], work: impl FnOnce() -> T) -> T {
    with_value(&INPUT_NAME, Some(name.into()), work)
}

/// Wraps `work`, so that another thread that runs it blames the input that this thread would.
pub fn for_same_input<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let name = with_input_name(<[u8]>::to_vec);
    move || working_on(&name, work)
}

/// The name is empty outside `working_on`.
fn with_input_name<T>(read: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: the pointer is set only during a call of `working_on` on this thread, which borrows
    // the name for longer than `read` runs.
    read(INPUT_NAME.get().map_or(&[], |name| unsafe { name.as_ref() }))
}

#[inline]
fn with_value<V: Copy, T>(
    key: &'static LocalKey<Cell<V>>,
    value: V,
    work: impl FnOnce() -> T,
) -> T {
    struct Restore<V: Copy + 'static>(&'static LocalKey<Cell<V>>, V);
    impl<V: Copy> Drop for Restore<V> {
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }
    let _restore = Restore(key, key.replace(value));
    work()
}

/// `try_reserve` and `try_reserve_exact`, in a form that also returns under `CommandAllocator`.
pub trait TryGrow {
    fn try_grow(&mut self, additional: usize) -> Result<(), TryReserveError>;
    fn try_grow_exact(&mut self, additional: usize) -> Result<(), TryReserveError>;
}

#[allow(clippy::disallowed_methods)]
impl<T> TryGrow for Vec<T> {
    #[inline]
    fn try_grow(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let has_room = additional <= self.capacity() - self.len();
        if has_room { Ok(()) } else { fallibly(|| self.try_reserve(additional)) }
    }

    fn try_grow_exact(&mut self, additional: usize) -> Result<(), TryReserveError> {
        fallibly(|| self.try_reserve_exact(additional))
    }
}

/// `len` zeros, or `None` if there is no memory for them. Their pages are touched only when used.
#[allow(clippy::disallowed_methods)]
pub fn try_zeros<T: bytemuck::Zeroable>(len: usize) -> Option<Vec<T>> {
    fallibly(|| bytemuck::try_zeroed_vec(len)).ok()
}

/// The system's allocator, which ends the command with a message and status 2 when it fails. It is
/// public only for the binaries' sake, and is no part of the API.
#[doc(hidden)]
pub struct CommandAllocator {
    pub program: &'static str,
}

impl CommandAllocator {
    #[inline]
    fn checked(&self, allocated: *mut u8) -> *mut u8 {
        if allocated.is_null() && !IS_FALLIBLE.get() {
            self.give_up();
        }
        allocated
    }

    /// Allocates nothing. The lock keeps other threads that fail too from adding their messages.
    #[cold]
    fn give_up(&self) -> ! {
        let mut stderr = io::stderr().lock();
        let mut say = |text: &[u8]| _ = stderr.write_all(text);
        if LINE_IS_DIRTY.load(SeqCst) {
            say(ERASE_LINE.as_bytes());
        }
        say(self.program.as_bytes());
        with_input_name(|name| {
            for (nth, printable) in name.split(u8::is_ascii_control).enumerate() {
                say(if nth > 0 {
                    b"?"
                } else if name.is_empty() {
                    b""
                } else {
                    b": "
                });
                say(printable);
            }
        });
        say(b": out of memory; the search is incomplete\n");
        exit_at_once(2)
    }
}

// SAFETY: each method passes its caller's promises on to `System`, and returns what that gave. None
// unwinds or allocates by itself.
unsafe impl GlobalAlloc for CommandAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.checked(unsafe { System.realloc(old, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        unsafe { System.dealloc(old, layout) }
    }
}
