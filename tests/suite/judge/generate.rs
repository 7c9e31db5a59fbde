//! These tests check `advcalc gen`.

use crate::support::{Folder, in_parallel};

/// This script runs each program in the folder `made`, and prints the names of those whose output
/// or status differs from their files. Then it prints the number of files.
const CHECK_ALL: &str = r#"for code in made/*.code; do
    stem=${code%.code}
    advcalc run --extensions "$2" "$stem.$1" < "$stem.in" > output 2> /dev/null
    grep -qw $? "$code" && cmp -s output "$stem.out" || echo "$stem"
done; ls made | wc -l"#;

#[test]
fn programs_do_what_their_files_say() {
    let courses = vec![
        ("advcalc++", "adv", "none"),
        ("advcalc", "calc", "none"),
        ("ifj20", "go", "none"),
        ("ifj20", "go", "all"),
        ("udf", "udf", "none"),
    ];
    in_parallel(courses, |(language, extension, extensions)| {
        let folder = Folder::new();
        let command = format!(
            "advcalc gen --lang {language} --extensions {extensions} --programs 30 -o made"
        );
        folder.shell(&format!("{command} && {command} --faulty")).exits(0).silently();
        folder.shell_with(CHECK_ALL, &[extension, extensions]).prints("240\n");
        folder.shell("grep -lw 0 made/faulty-*.code").prints("");
    });
}

#[test]
fn the_extensions_default_to_those_of_the_file() {
    let folder = Folder::containing("rozsireni", "BASE\n");
    let script = "advcalc gen --lang ifj20 -o made && cat made/*.go | grep -q 0x";
    folder.shell(script).exits(0).reports("extensions: BASE (from rozsireni)");
}

/// The snapshot comes from an earlier run, perhaps on another machine.
#[test]
fn a_seed_gives_the_same_programs_everywhere() {
    let script = "for language in advcalc++ advcalc ifj20 udf; do
        advcalc gen --lang $language --seed 3; echo; advcalc gen --lang $language --seed 3 --faulty; echo
    done";
    insta::assert_snapshot!(Folder::new().shell(script).text());
}

#[test]
fn a_program_depends_on_its_seed_and_number_alone() {
    let folder = Folder::new();
    folder.shell("advcalc gen --lang udf --programs 2 -o few && advcalc gen --lang udf --programs 9 -o many").exits(0);
    assert_eq!(folder.read("few/valid-0002.udf"), folder.read("many/valid-0002.udf"));
    folder.shell("advcalc gen --lang udf").prints(&folder.read("few/valid-0001.udf"));
    assert_ne!(
        folder.shell("advcalc gen --lang udf --seed 1").text(),
        folder.read("few/valid-0002.udf")
    );
    folder.shell("advcalc gen --lang udf --programs 2").exits(64).reports("-o");
}
