//! The functions of the runtime library that a program may declare `forward`.

use super::typed::Symbol;
use super::types::Type::{self, Generic, Int, Real, String, Void};
use crate::mir::Builtin;

pub(crate) struct LibraryFunction {
    pub name: &'static str,
    pub builtin: Builtin,
    result: Type<'static>,
    parameters: &'static [Type<'static>],
}

const fn function(
    result: Type<'static>,
    name: &'static str,
    parameters: &'static [Type<'static>],
    builtin: Builtin,
) -> LibraryFunction {
    LibraryFunction { name, builtin, result, parameters }
}

pub(super) static LIBRARY: [LibraryFunction; 24] = [
    function(Int, "argc", &[], Builtin::ArgumentCount),
    function(String, "argv", &[Int], Builtin::Argument),
    function(String, "envp", &[Int], Builtin::Environment),
    function(Int, "atoi", &[String], Builtin::ParseInt),
    function(Real, "atod", &[String], Builtin::ParseReal),
    function(Int, "strlen", &[String], Builtin::StringLength),
    function(Void, "printi", &[Int], Builtin::PrintInt),
    function(Void, "printd", &[Real], Builtin::PrintReal),
    function(Void, "prints", &[String], Builtin::PrintString),
    function(Void, "println", &[], Builtin::PrintLineEnd),
    function(Void, "printsp", &[Int], Builtin::PrintSpaces),
    function(Int, "readi", &[], Builtin::InputInt),
    function(Real, "readd", &[], Builtin::InputReal),
    function(Int, "readb", &[], Builtin::InputByte),
    function(Int, "freadb", &[Int], Builtin::InputByteFrom),
    function(Void, "fprints", &[Int, String], Builtin::PrintStringTo),
    function(String, "readln", &[Generic, Int], Builtin::InputLine),
    function(String, "itoa", &[Int, Generic, Int], Builtin::FormatInt),
    function(String, "dtoa", &[Real, Int, Generic], Builtin::FormatReal),
    function(Generic, "mem_alloc", &[Int], Builtin::MemoryAllocate),
    function(Generic, "mem_realloc", &[Generic, Int], Builtin::MemoryResize),
    function(Void, "mem_free", &[Generic], Builtin::MemoryFree),
    function(Int, "mem_init", &[], Builtin::MemoryInitialise),
    function(Void, "mem_stats", &[], Builtin::MemoryStatistics),
];

pub(super) fn find(name: &str) -> Option<&'static LibraryFunction> {
    LIBRARY.iter().find(|function| function.name == name)
}

/// The prefix of the system call wrappers in the course's library.
pub(super) const SYSTEM_CALL_PREFIX: &str = "sys_";

/// Returns whether the course's 32-bit library (the RTS) exports this name, or might export it.
pub(crate) fn may_be_in_rts(name: &str) -> bool {
    const OTHERS: [&str; 4] = ["end", "errno", "atof", "ftoa"];
    const TENSOR_FUNCTIONS: &str = "create zeros ones full fill free get getptr set put size \
        get_n_dims get_dims get_dim_size add sub mul div add_scalar sub_scalar mul_scalar \
        div_scalar matmul reshape transpose equals print";
    let is_tensor_function = |rest| TENSOR_FUNCTIONS.split(' ').any(|function| function == rest);
    find(name).is_some()
        || OTHERS.contains(&name)
        || name.starts_with(SYSTEM_CALL_PREFIX)
        || name.strip_prefix("tensor_").is_some_and(is_tensor_function)
}

impl LibraryFunction {
    /// Returns whether `declared` has this function's type. A typed pointer may replace
    /// `ptr<auto>`.
    pub fn accepts(&self, declared: &Symbol) -> bool {
        let fits =
            |declared: Type, own: Type| declared == own || declared.is_compatible_pointer(own);
        let has_parameters = |declared: &[Type]| {
            declared.len() == self.parameters.len()
                && declared.iter().zip(self.parameters).all(|(&declared, &own)| fits(declared, own))
        };
        declared.ty.is_some_and(|result| fits(result, self.result))
            && declared.parameters.is_some_and(has_parameters)
    }

    /// Returns the text of a `forward` declaration of this function.
    pub fn header(&self) -> std::string::String {
        let parameters: Vec<_> =
            self.parameters.iter().zip('a'..).map(|(ty, name)| format!("{ty} {name}")).collect();
        format!("forward {} {}({})", self.result, self.name, parameters.join(", "))
    }
}
