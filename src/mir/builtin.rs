//! The operations that the runtime provides.

use super::Type;

macro_rules! builtins {
    ($($(#[$documentation:meta])* $variant:ident = $name:ident($($parameter:ident),*) $(-> $result:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Builtin {
            $($(#[$documentation])* $variant,)*
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Self::$variant,)*];

            /// The runtime's symbol for it.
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
    /// Takes a fault's record and the offending value, and never returns.
    Trap = fault(Pointer, I32);

    PrintInteger = print_integer(I64);
    PrintIntegerLine = print_integer_line(I64);
    PrintUnsignedLine = print_unsigned_line(I64);
    /// Takes a value with its sign extended, and an encoded `Style`.
    PrintStyledLine = print_styled_line(I64, I32);
    PrintBool = print_bool(Bool);
    PrintHexFloat = print_hex_float(Float);
    PrintText = print_text(Text);

    ReadText = read_text() -> Text;
    ReadInteger = read_integer() -> I64;
    ReadFloat = read_float() -> Float;
    ReadBool = read_bool() -> Bool;
    /// 1 if the last of the four reads above failed, otherwise 0.
    ReadFailed = read_failed() -> I64;

    /// Takes the names of the inputs, with a space between, and an encoded `Style`.
    StartRows = start_rows(Text, I32);
    /// False at the end of the input.
    NextRow = next_row() -> Bool;
    /// Takes the number of an input.
    RowValue = row_value(I32) -> I64;
    /// Takes a value with its sign extended.
    PrintInRow = print_in_row(I64);
    EndRow = end_row();

    TextLength = text_length(Text) -> I64;
    /// The index must be in range.
    TextByte = text_byte(Text, I64) -> I64;
    /// The byte must be from 0 to 255.
    TextFromByte = text_from_byte(I64) -> Text;
    /// Takes a start and a length, which must be in range.
    TextSlice = text_slice(Text, I64, I64) -> Text;
    TextJoin = text_join(Text, Text) -> Text;
    /// Negative, zero or positive, as the first text is less, equal or greater.
    TextCompare = text_compare(Text, Text) -> I64;
    /// Zero if the texts are equal, which is quicker to find out than their order.
    TextDiffers = text_differs(Text, Text) -> I64;

    /// Room for this many cells, which the caller must fill.
    TensorNew = tensor_new(I64) -> Pointer;
    TensorZeros = tensor_zeros(I64) -> Pointer;
    TensorCopy = tensor_copy(Pointer, I64) -> Pointer;
    TensorEqual = tensor_equal(Pointer, Pointer, I64) -> Bool;
    /// The product of a rows × depth and a depth × columns matrix.
    TensorContract = tensor_contract(Pointer, Pointer, I64, I64, I64) -> Pointer;
    /// Takes the cells, the dimensions and the rank.
    PrintTensor = print_tensor(Pointer, Pointer, I64);
    /// Tells the collector about a global that may hold a pointer.
    AddRoot = add_root(Pointer);
    /// Room for this many bytes, until the enclosing mark is released.
    FrameReserve = frame_reserve(I64) -> Pointer;
    FrameMark = frame_mark() -> I64;
    FrameRelease = frame_release(I64);
    /// Takes the address of a first byte, the distance to a last one, and whether they are to be
    /// written. It never faults.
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
    /// See [`super::Operation::is_pure`]. A new text counts as pure, because no program can tell
    /// it from an equal one.
    pub fn is_pure(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            TextLength | TextByte | TextFromByte | TextSlice | TextJoin | TextCompare | TextDiffers
        )
    }

    /// Whether it allocates a text or a tensor, and so may start a collection.
    pub fn may_collect(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            ReadText | TextSlice | TextJoin | TensorNew | TensorZeros | TensorCopy | TensorContract
        )
    }

    /// Whether it may change memory that the program could read before the call.
    pub fn writes_memory(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            InputLine | FormatInt | FormatReal | MemoryResize | MemoryFree | FrameRelease
        )
    }
}
