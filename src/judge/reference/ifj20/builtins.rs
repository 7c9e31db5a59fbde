//! The built-in functions of the IFJ20 reference interpreter.

use super::feature;
use super::interpreter::Interpreter;
use super::value::{Halt, Value};
use crate::judge::reference::Feature;
use crate::lang::ifj20::ast::Type;
use crate::lang::ifj20::typed::{BUILTINS, Builtin};
use crate::runtime::{number_format, number_parse};

pub(super) fn feature_of(builtin: Builtin) -> Option<Feature> {
    Some(match builtin {
        Builtin::Print => return None,
        Builtin::Input(Type::Int) => feature::INPUT_INT,
        Builtin::Input(Type::Float) => feature::INPUT_FLOAT,
        Builtin::Input(Type::String) => feature::INPUT_STRING,
        Builtin::Input(Type::Bool) => feature::INPUT_BOOL,
        Builtin::IntToFloat => feature::INT2FLOAT,
        Builtin::FloatToInt => feature::FLOAT2INT,
        Builtin::Length => feature::LEN,
        Builtin::Substring => feature::SUBSTR,
        Builtin::ByteAt => feature::ORD,
        Builtin::FromByte => feature::CHR,
    })
}

/// Returns whether the line is simple enough that reading it as `ty` is certainly well defined.
fn is_plain(line: &[u8], ty: Type) -> bool {
    let is_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    let is_word = !line.is_empty() && line.iter().all(u8::is_ascii_alphabetic);
    let unsigned = line.strip_prefix(b"-").unwrap_or(line);
    let parts: Vec<_> = unsigned.split(|&byte| byte == b'.').collect();
    let is_number = parts.len() <= 2
        && parts.iter().all(|part| is_digits(part))
        && !matches!(parts[0], [b'0', _, ..]);
    match ty {
        Type::Int => is_word || (is_number && parts.len() == 1),
        Type::Float | Type::String => is_word || is_number,
        Type::Bool => line == b"true" || line == b"false",
    }
}

impl Interpreter<'_, '_> {
    pub fn builtin(&mut self, name: &str, arguments: &[Value]) -> Result<Vec<Value>, Halt> {
        use Value::{Float, Int, String};
        let &(_, builtin, _, results) =
            BUILTINS.iter().find(|each| each.0 == name).ok_or(Halt::GaveUp)?;
        let (value, failure_feature) = match (builtin, arguments) {
            (Builtin::Print, _) => return self.print(arguments).map(|()| Vec::new()),
            (Builtin::IntToFloat, &[Int(number)]) => return Ok(vec![self.float(number as f64)]),
            (Builtin::FloatToInt, &[Float(number)]) => {
                let is_in_range = number.abs() < -(i64::MIN as f64);
                return Ok(vec![self.int(if is_in_range { number as i64 } else { i64::MIN })]);
            }
            (Builtin::Length, [String(text)]) => return Ok(vec![Int(text.len() as i64)]),
            (Builtin::Input(ty), _) => (self.read(ty), feature::INPUT_FAILS),
            (Builtin::Substring, [String(text), Int(start), Int(count)]) => {
                self.spend(text.len() / 64)?;
                (self.substring(text, *start, *count), feature::SUBSTR_FAILS)
            }
            (Builtin::ByteAt, [String(text), Int(index)]) => {
                let byte = usize::try_from(*index).ok().and_then(|index| text.get(index));
                (byte.map(|&byte| Int(byte.into())), feature::ORD_FAILS)
            }
            (Builtin::FromByte, &[Int(code)]) => {
                (u8::try_from(code).ok().map(|byte| String([byte].into())), feature::CHR_FAILS)
            }
            _ => return Err(Halt::GaveUp),
        };
        self.notes.add_if(value.is_none(), failure_feature);
        Ok(match value {
            Some(value) => vec![value, Int(0)],
            None => vec![Value::Unspecified(Value::zero(results[0]).into()), Int(1)],
        })
    }

    fn print(&mut self, values: &[Value]) -> Result<(), Halt> {
        let before = self.output.len();
        for value in values {
            match value {
                Value::Int(number) => self.output.extend(number.to_string().bytes()),
                Value::Float(number) => self.output.extend(&*number_format::hex_float(*number)),
                Value::String(bytes) => self.output.extend(&**bytes),
                Value::Bool(truth) => self.output.extend(truth.to_string().bytes()),
                Value::Unspecified(_) => return Err(Halt::GaveUp),
            }
        }
        self.spend(self.output.len() - before)
    }

    fn read(&mut self, ty: Type) -> Option<Value> {
        self.notes.add(feature::INPUT);
        let whole = self.input.split_inclusive(|&byte| byte == b'\n').next()?;
        self.input = &self.input[whole.len()..];
        let line = whole.strip_suffix(b"\n").unwrap_or(whole);
        self.notes.unspecified_if(!is_plain(line, ty), "input other than a plain number or a word");
        match ty {
            Type::Int => number_parse::c_integer(line).map(|number| self.int(number)),
            Type::Float => number_parse::c_float(line).map(|number| self.float(number)),
            Type::String => Some(Value::String(line.into())),
            Type::Bool => number_parse::truth(line).map(Value::Bool),
        }
    }

    fn substring(&mut self, text: &[u8], start: i64, count: i64) -> Option<Value> {
        self.notes.unspecified_if(
            start == text.len() as i64,
            "`substr` with a start index equal to the string's length",
        );
        // A compiler's code may add the start and the count, and the sum may overflow.
        self.notes
            .unspecified_if(i32::try_from(start.saturating_add(count)).is_err(), super::WIDE_INT);
        let rest = text.get(usize::try_from(start).ok()?..).filter(|rest| !rest.is_empty())?;
        let count = usize::try_from(count).ok()?;
        self.notes.add_if(count > rest.len(), feature::SUBSTR_CUT);
        Some(Value::String(rest[..count.min(rest.len())].into()))
    }
}
