//! The operations that the runtime provides.
//!
//! In the table below, each lower-case name becomes a symbol of the runtime: `Trap = fault(..)` is
//! `advcalc_fault`. Object files from earlier releases refer to these symbols, so the lower-case
//! names must never change. The variants' names appear, in snake case, in `advcalc emit mir`.

use super::Type;

macro_rules! builtins {
    ($($(#[$documentation:meta])* $variant:ident = $name:ident($($parameter:ident),*) $(-> $result:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Builtin {
            $($(#[$documentation])* $variant,)*
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Self::$variant,)*];

            /// Returns the name of the runtime's symbol for this built-in.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!("advcalc_", stringify!($name)),)*
                }
            }

            pub fn parameters(self) -> &'static [Type] {
                match self {
                    $(Self::$variant => &[$(Type::$parameter),*],)*
                }
            }

            pub fn results(self) -> &'static [Type] {
                match self {
                    $(Self::$variant => &[$(Type::$result)?],)*
                }
            }
        }
    };
}

builtins! {
    /// Reports a failed check, given its trap record and the offending value. Never returns.
    Trap = fault(Pointer, I32);

    PrintInteger = print_integer(I64);
    PrintIntegerLine = print_integer_line(I64);
    PrintUnsignedLine = print_unsigned_line(I64);
    /// Prints a sign-extended value in the given encoded `runtime::style::Style`.
    PrintStyledLine = print_styled_line(I64, I32);
    PrintBool = print_bool(Bool);
    PrintHexFloat = print_hex_float(Float);
    PrintText = print_text(Text);
    /// Prints an integer with one conversion of C's `printf`, and returns the number of bytes. The
    /// conversion is a C string, and is either `%c` or has the length modifier `ll`.
    PrintConversion = print_conversion(Pointer, I64) -> I32;
    /// Reports an executed instruction. The arguments are the fields of a `StepRecord`.
    RecordStep = record_step(I32, I64, I32);

    ReadText = read_text() -> Text;
    ReadInteger = read_integer() -> I64;
    ReadFloat = read_float() -> Float;
    ReadBool = read_bool() -> Bool;
    /// Returns 1 if the most recent of the four `Read` built-ins failed, and otherwise 0.
    ReadFailed = read_failed() -> I64;

    /// Starts reading rows of standard input, each with one value for every input of a calculator
    /// program. The arguments are the inputs' names, separated by spaces, and an encoded `Style`.
    StartRows = start_rows(Text, I32);
    /// Sets the columns to read if there is no header, counted from 0 and separated by spaces, the
    /// radix of digits without a prefix, and whether invalid rows are skipped.
    SetRowOptions = set_row_options(Text, I32, Bool);
    /// Reads the next row. Returns false at the end of the input.
    NextRow = next_row() -> Bool;
    /// Returns the current row's value for the input with the given index.
    RowValue = row_value(I32) -> I64;
    /// Prints a sign-extended value in an encoded `Style`, as part of the current line of output.
    PrintField = print_field(I64, I32);
    PrintLabel = print_label(Text);
    /// Writes the line that `PrintField` and `PrintLabel` have built.
    EndRow = end_row();

    TextLength = text_length(Text) -> I64;
    /// Returns the byte at an index, which must be in range.
    TextByte = text_byte(Text, I64) -> I64;
    /// Returns a text of one byte, which must be from 0 to 255.
    TextFromByte = text_from_byte(I64) -> Text;
    /// Returns the substring with the given start and length, which must be in range.
    TextSlice = text_slice(Text, I64, I64) -> Text;
    TextJoin = text_join(Text, Text) -> Text;
    /// Returns a negative, zero or positive number if the first text is less, equal or greater.
    TextCompare = text_compare(Text, Text) -> I64;
    /// Returns zero if the texts are equal. This is faster than `TextCompare`.
    TextDiffers = text_differs(Text, Text) -> I64;

    /// Allocates a tensor with the given number of cells, which the caller must fill.
    TensorNew = tensor_new(I64) -> Pointer;
    TensorZeros = tensor_zeros(I64) -> Pointer;
    TensorCopy = tensor_copy(Pointer, I64) -> Pointer;
    TensorEqual = tensor_equal(Pointer, Pointer, I64) -> Bool;
    /// Multiplies a rows × depth matrix by a depth × columns matrix.
    TensorContract = tensor_contract(Pointer, Pointer, I64, I64, I64) -> Pointer;
    /// Prints a tensor, given its cells, its dimensions and its rank.
    PrintTensor = print_tensor(Pointer, Pointer, I64);
    /// Registers a global that may contain a pointer as a root for the garbage collector.
    AddRoot = add_root(Pointer);
    /// Allocates bytes that live until `FrameRelease` is given an earlier result of `FrameMark`.
    FrameReserve = frame_reserve(I64) -> Pointer;
    FrameMark = frame_mark() -> I64;
    FrameRelease = frame_release(I64);
    /// Tests, without faulting, whether a range of memory is accessible. The arguments are the
    /// address of the first byte, the distance to the last, and whether the range must be writable.
    IsAccessible = is_accessible(I64, I64, Bool) -> Bool;

    ArgumentCount = argc() -> I32;
    Argument = argv(I32) -> Pointer;
    Environment = envp(I32) -> Pointer;
    ParseInt = atoi(Pointer) -> I32;
    ParseReal = atod(Pointer) -> Float;
    StringLength = strlen(Pointer) -> I32;
    PrintInt = printi(I32);
    PrintReal = printd(Float);
    PrintString = prints(Pointer);
    PrintLineEnd = println();
    PrintSpaces = printsp(I32);
    PrintStringTo = fprints(I32, Pointer);
    InputInt = readi() -> I32;
    InputReal = readd() -> Float;
    InputByte = readb() -> I32;
    InputByteFrom = freadb(I32) -> I32;
    InputLine = readln(Pointer, I32) -> Pointer;
    FormatInt = itoa(I32, Pointer, I32) -> Pointer;
    FormatReal = dtoa(Float, I32, Pointer) -> Pointer;
    MemoryAllocate = mem_alloc(I32) -> Pointer;
    MemoryResize = mem_realloc(Pointer, I32) -> Pointer;
    MemoryFree = mem_free(Pointer);
    MemoryInitialise = mem_init() -> I32;
    MemoryStatistics = mem_stats();
}

impl Builtin {
    /// Returns whether a call is [pure](super::Operation::is_pure). Allocating a text counts as
    /// pure, because no program can distinguish two equal texts.
    pub fn is_pure(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            TextLength | TextByte | TextFromByte | TextSlice | TextJoin | TextCompare | TextDiffers
        )
    }

    /// Returns whether the built-in may allocate a text or a tensor, and so collect garbage.
    pub fn may_collect(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            ReadText | TextSlice | TextJoin | TensorNew | TensorZeros | TensorCopy | TensorContract
        )
    }

    /// Returns whether the built-in may change memory that the program could read before the call.
    pub fn writes_memory(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            InputLine | FormatInt | FormatReal | MemoryResize | MemoryFree | FrameRelease
        )
    }
}
