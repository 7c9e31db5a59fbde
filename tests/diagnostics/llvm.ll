=== each call takes a number => 1 E0212
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
%1 = add i32 1, 2
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 %1)
%2 = mul i32 %1, 2
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 %2)
%3 = sub i32 %2, 1
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 %3)
ret i32 0
}
=== counting from 0 => 1 E0212
define i32 @main() {
%0 = add i32 1, 2
%1 = mul i32 %0, 2
ret i32 0
}
=== a block without a label takes a number => 1 E0212
define i32 @main() {
%1 = add i32 1, 2
ret i32 0
br label %end
end:
%2 = add i32 1, 2
ret i32 0
}
=== a number used twice => 1 E0212
define i32 @main() {
%1 = add i32 1, 2
%1 = mul i32 %1, 2
%2 = sub i32 %1, 6
ret i32 %2
}
=== a mistyped number => 1 E0212
define i32 @main() {
%1 = add i32 1, 2
%7 = mul i32 %1, 2
%3 = sub i32 %2, 6
ret i32 0
}
=== a skipped number => 0 W0017
define i32 @main() {
%1 = add i32 1, 2
%5 = sub i32 %1, 3
ret i32 %5
}
=== a second alloca => 1 E0204
define i32 @main() {
%x = alloca i32
store i32 1, i32* %x
%x = alloca i32
store i32 1, i32* %x
ret i32 0
}
=== a name assigned twice => 1 E0204
define i32 @main() {
%t = add i32 1, 2
%t = sub i32 %t, 3
ret i32 %t
}
=== an assignment to a variable => 1 E0204
define i32 @main() {
%x = alloca i32
store i32 1, i32* %x
%x = add i32 1, 5
%1 = load i32, i32* %x
ret i32 0
}
=== the header written twice => 1 E0204 E0204
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
ret i32 0
}
=== uses before definitions => 1 E0213 E0213
define i32 @main() {
%b = add i32 %a, 1
%a = add i32 1, 1
%1 = mul i32 %a, %1
ret i32 0
}
=== a value from one side of a branch => 1 E0213
define i32 @main() {
br i1 true, label %then, label %end
then:
%a = add i32 1, 1
br label %end
end:
ret i32 %a
}
=== undefined names => 1 E0201 E0201 E0201
define i32 @main() {
%total = alloca i32
store i32 1, i32* %totl
store i32 1, i32* %y
store i32 %50, i32* %y
ret i32 0
}
=== printf is not declared => 1 E0201
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
ret i32 0
}
=== a pointer as a value => 1 E0312 E0312
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
%x = alloca i32
store i32 1, i32* %x
  %1 = add i32 %x, 1
  call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 %x)
ret i32 0
}
=== a value as a pointer => 1 E0301
define i32 @main() {
%x = add i32 1, 2
store i32 1, i32* %x
ret i32 0
}
=== a missing star, and swapped operands => 1 E0301 E0301
define i32 @main() {
%x = alloca i32
store i32 1, i32 %x
store i32* %x, i32 1
ret i32 0
}
=== mixed types => 1 E0301 E0301 E0302 E0301
define i32 @main() {
%1 = icmp eq i32 1, 2
%2 = add i32 %1, 1
%3 = mul i64 %2, 2
%4 = zext i64 %3 to i32
ret i64 %3
}
=== the first block as a value => 1 E0301
define i32 @main() {
%1 = add i32 %0, 1
ret i32 0
}
=== a condition that is not an i1 => 1 E0302
define i32 @main() {
%1 = select i32 1, i32 2, i32 3
ret i32 0
}
=== no ret => 1 E0305
define i32 @main() {
  %1 = add i32 1, 2
}
=== no fall-through => 1 E0305
define i32 @main() {
%1 = add i32 1, 2
next:
ret i32 0
}
=== a branch to the first block => 1 E0313
define i32 @main() {
start:
br label %start
}
=== a phi without a value for each predecessor => 1 E0313
define i32 @main() {
br i1 true, label %then, label %end
then:
br label %end
end:
%1 = phi i32 [1, %then]
ret i32 0
}
=== a named store => 1 E0107
define i32 @main() {
%x = alloca i32
%1 = store i32 1, i32* %x
ret i32 0
}
=== C's escapes => 1 E0301
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\n\0"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
ret i32 0
}
=== a format that fprintf has filled in => 1 E0301
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"-1342177\0A\00"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
ret i32 0
}
=== a format that C has cut short => 1 E0006
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
ret i32 0
}
=== old tutorials => 1 E0109 E0109
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
%x = alloca i32
store i32 1, i32* %x
%1 = load i32* %x
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8]* @print.str, i32 0, i32 0), i32 %1)
ret i32 0
}
=== instructions that do not exist => 1 E0101 E0101 E0101
define i32 @main() {
%1 = rotl i32 1, 2
%2 = not i32 %1
%3 = 5
ret i32 0
}
=== instructions with other names => 1 E0101 E0101 E0101
define i32 @main() {
%1 = div i32 4, 2
%2 = * i32 %1, 2
%3 = ADD i32 %2, 1
ret i32 0
}
=== types missing and repeated => 1 E0101 E0101
define i32 @main() {
%1 = add 1, 2
%2 = add i32 %1, i32 2
ret i32 0
}
=== punctuation => 1 E0101 E0101 E0101 E0002
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
%x = alloca i32
store i32 1 i32* %x
%1 = add i32 (1), 2
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 %1
ret i32 0
// done
}
=== names without their sigil => 1 E0101 E0101 E0101 E0002
define i32 @main() {
x = alloca i32
store i32 1, i32* x
1 = add i32 1, 2
%%y = alloca i32
ret i32 0
}
=== operands that the compiler left out => 1 E0102 E0101
define i32 @main() {
%1 = add i32 1,
%2 = add i32 %1, (null)
ret i32 0
}
=== no closing brace => 1 E0104
define i32 @main() {
%1 = add i32 1, 2
ret i32 0
=== no function => 1 E0111
%x = alloca i32
store i32 1, i32* %x
=== pointers that only LLVM 19 accepts => 0 W0017
define i32 @main() {
%x = alloca i32
store i32 4, i64* %x
ret i32 0
}
=== opaque pointers => 0 W0017
define i32 @main() {
%x = alloca i32
store i32 4, ptr %x
store i32 5, ptr %x
ret i32 0
}
=== printf without its type => 0 W0017
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
call i32 @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
ret i32 0
}
=== a format without getelementptr => 0 W0017
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* @print.str, i32 1)
ret i32 0
}
=== an intrinsic that is not declared => 0 W0017
define i32 @main() {
%1 = call i32 @llvm.fshl.i32(i32 0, i32 0, i32 1)
ret i32 0
}
=== a literal that is too large => 0 W0018
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 99999999999)
ret i32 0
}
=== outside the subset => 69 E0013
define i32 @main() {
%5 = add i32 1, 2
%6 = sitofp i32 %5 to double
%7 = fadd double %6, 1.0
ret i32 0
}
=== an address printed as a number => 69 E0013
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
%x = alloca i32
store i32 1, i32* %x
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32* %x)
ret i32 0
}
=== a rotate by 0 => 2 R0009
declare i32 @printf(i8*, ...)
@print.str = constant [4 x i8] c"%d\0A\00"
define i32 @main() {
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 1)
%2 = sub i32 32, 0
%3 = lshr i32 5, %2
%4 = or i32 5, %3
call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 %4)
ret i32 0
}
=== an uninitialised variable => 2 R0009
define i32 @main() {
%x = alloca i32
%1 = load i32, i32* %x
ret i32 %1
}
=== a block that has no label => 1 E0201
define i32 @main() {
br label %done
}
=== a load of a literal => 1 E0201
define i32 @main() {
%1 = load i32, i32* %7
ret i32 %1
}
=== a function inside a function => 1 E0111
define i32 @main() {
define i32 @f() {
ret i32 1
}
%1 = call i32 @f()
ret i32 %1
}
=== a function that ends too early => 1 E0111
define i32 @main() {
ret i32 0
}
%1 = add i32 3, 4
=== a line break that is written as an escape => 1 E0002
define i32 @main() {
%x = alloca i32\nret i32 0
}
=== a string without quotes => 1 E0002
@format = constant [4 x i8] c%d\0A\00
=== a space in a name => 1 E0101
define i32 @main() {
%y z = alloca i32
ret i32 0
}
=== an overflow in another function => 2 R0009
define i1 @is_big(i32 %n) {
%1 = mul nsw i32 %n, %n
%2 = icmp sgt i32 %1, 9
br i1 %2, label %3, label %3
3:
ret i1 true
}
define i32 @main() {
call i1 @is_big(i32 70000)
ret i32 0
}
=== a poison divisor => 2 R0009
define i32 @main() {
%1 = udiv exact i32 7, 2
%2 = sdiv i32 1, %1
ret i32 0
}
=== a zero divisor => 2 R0001
define i32 @main() {
%1 = sub i32 2, 2
%2 = srem i32 1, %1
ret i32 0
}
=== a call with too few arguments => 2 W0017 R0010
define i32 @f(i32 %a) {
ret i32 %a
}
define i32 @main() {
call i32 @f()
ret i32 0
}
=== a store that is too wide => 2 W0017 R0010
define i32 @main() {
%x = alloca i32
store i64 1, i64* %x
ret i32 0
}
