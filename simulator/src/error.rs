//! The one error type of everything that runs on the machine.

use std::fmt;

/// The result of an operation on the machine.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `D`, `B` or `M` describe no machine.
    Parameters,
    /// A lease would overdraw the memory budget.
    Budget,
    /// A stage held more heap than `M` allows.
    Heap,
    /// A disk is full or cannot be used.
    Disk,
    /// The input breaks a precondition of the algorithm.
    Input,
    /// The program broke a rule of the model, such as two blocks of one disk in one I/O.
    Misuse,
    /// The run was ended by [`crate::Progress::stop`], or by a budget of I/Os.
    Stopped,
}

/// A failure, with a message for the user.
// Every push and pull returns one, so it is one pointer wide. It is packed so that in a `Result` it starts where a
// packed record does; otherwise the compiler cuts every record in two at the pointer, and joining the halves again
// stalls the processor. That halves the time of Algorithm 5 (`pdmlab-bench peers`).
#[repr(C, packed)]
pub struct Error(Box<(ErrorKind, String)>);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.parts().1)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.parts().fmt(out)
    }
}

impl std::error::Error for Error {}

/// Refuses a share of memory, in bytes, that is below the least that a structure needs.
pub fn require_memory(structure: &str, least: usize, given: usize) -> Result<()> {
    if given < least {
        let message = format!("out of memory: {structure} needs {least} bytes and is given {given}; raise M");
        return Err(Error::new(ErrorKind::Budget, message));
    }
    Ok(())
}

impl Error {
    /// An error of the given kind.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new((kind, message.into())))
    }

    /// An error of kind [`ErrorKind::Input`].
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// An error of kind [`ErrorKind::Misuse`].
    pub fn misuse(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Misuse, message)
    }

    /// Why the operation failed.
    pub fn kind(&self) -> ErrorKind {
        self.parts().0
    }

    #[allow(unsafe_code, reason = "a field of a packed struct cannot be borrowed; see the struct")]
    fn parts(&self) -> &(ErrorKind, String) {
        // SAFETY: a `Box` of a sized type has the layout of a pointer, and what it points to lives as long as `self`.
        unsafe { &*(&raw const self.0).cast::<*const (ErrorKind, String)>().read_unaligned() }
    }
}
