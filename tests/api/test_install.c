/* `make install` and `make deb`, used from outside the checkout. The tests run in order. */
#include "support/check.h"

#include <stdio.h>

/* Runs a script that must succeed, with $root naming a scratch folder, and returns its output. */
static const char *shell(const char *script) {
    enum {
        ROOM = 1 << 16
    };
    char *output = ES_NEW(test_arena(), char, ROOM);
    const char *path = scratch_file("script.sh", script);
    FILE *pipe = popen(es_arena_printf(test_arena(), "root='%s' MAKEFLAGS= bash -e '%s' 2>&1",
                                       scratch_path("root"), path),
                       "r");
    if (!pipe || fread(output, 1, ROOM - 1, pipe) == ROOM - 1 || pclose(pipe) != 0) {
        FAIL("%s\nfailed with:\n%s", script, output);
    }
    return output;
}

static void the_installed_program_needs_nothing_beside_it(UNUSED_STATE) {
    shell("make -s install PREFIX=$root");
    assert_contains(shell("cd / && $root/bin/eigenshim --version"), "OpenBLAS");
    assert_contains(shell("cd / && $root/bin/eigenshim inspect builtin:jin --magnet jin"),
                    "1243.5");
}

static void the_manuals_example_builds_through_pkg_config_and_plans(UNUSED_STATE) {
    const char *output =
        shell("sed -n '/^#include/,/^}/{s/\\\\e/\\\\/g;p}' man/eigenshim.3 >$root.c\n"
              "export PKG_CONFIG_PATH=$root/lib/pkgconfig\n"
              "cc -Wall $root.c $(pkg-config --cflags --libs eigenshim) -o $root.out\n"
              "cd / && $root.out");
    const char *figure = strstr(output, "1243.5 ppm becomes");
    assert_between(figure ? strtod(figure + strlen("1243.5 ppm becomes"), NULL) : NAN, 1, 20);
    assert_contains(output, " x 100 +z");
}

/* program.out is what release 1.0's own library made of it. */
static void a_program_for_release_1_0_gives_the_same_results(UNUSED_STATE) {
    shell("export PKG_CONFIG_PATH=$root/lib/pkgconfig\n"
          "cc tests/api/release-1.0/program.c $(pkg-config --libs eigenshim) -o $root.old\n"
          "$root.old | diff - tests/api/release-1.0/program.out");
}

static void a_hosts_gslcblas_cannot_take_the_place_of_openblas(UNUSED_STATE) {
    const char *bindings =
        shell("export PKG_CONFIG_PATH=$root/lib/pkgconfig\n"
              "cc tests/api/release-1.0/program.c -Wl,--no-as-needed -lgsl -lgslcblas \\\n"
              "    $(pkg-config --libs eigenshim) -o $root.gsl\n"
              "LD_BIND_NOW=1 LD_DEBUG=bindings $root.gsl 2>&1 |\n"
              "    grep -E 'file [^ ]*libeigenshim.* to .*blas'");
    assert_contains(bindings, "dgemm_");
    assert_null(strstr(bindings, "gslcblas"));
}

static void the_readmes_magnet_goes_through_the_readmes_round(UNUSED_STATE) {
    const char *output =
        shell("mkdir $root.readme\n"
              "sed -n '/^```ini/,/^```$/{/```/!p}' README.md >$root.readme/bench.ini\n"
              "sed -n '/^```sh/,/^```$/{/```/!p}' README.md >$root.readme/round.sh\n"
              "cp assets/magnets/zhang.map.csv $root.readme/map.csv\n"
              "cd $root.readme && PATH=$root/bin:$PATH sh -e round.sh && head -c 4 report.pdf");
    assert_contains(output, "within the target");
    assert_contains(output, "%PDF");
}

static void the_library_the_header_and_the_manual_name_the_same_functions(UNUSED_STATE) {
    const char *exported = shell("nm -D --defined-only $root/lib/libeigenshim.so | sed -n 's/.* T "
                                 "\\([^@]*\\).*/\\1/p' | sort");
    assert_contains(exported, "eigenshim_plan_make");
    assert_string_equal(
        exported,
        shell(
            "grep -o 'eigenshim_[a-z0-9_]*(' include/eigenshim/eigenshim.h | tr -d '(' | sort -u"));
    assert_string_equal(exported,
                        shell("awk '$1 == \".Fn\" {print $2}' man/eigenshim.3 | sort -u"));
}

static void bash_completes_commands_and_values(UNUSED_STATE) {
    assert_string_equal(
        shell(". $root/share/bash-completion/completions/eigenshim\n"
              "for COMP_LINE in 'eigenshim meas' 'eigenshim plan a.shim --method thi'; do\n"
              "    COMP_POINT=${#COMP_LINE}; _eigenshim $root/bin/eigenshim; echo ${COMPREPLY[@]}\n"
              "done"),
        "measure\nthickness-map\n");
}

static void uninstall_leaves_no_file(UNUSED_STATE) {
    assert_string_equal(shell("make -s uninstall PREFIX=$root; find $root ! -type d"), "");
}

static void the_package_depends_on_what_it_links(UNUSED_STATE) {
    if (!shell("command -v dpkg-shlibdeps || :")[0]) {
        skip();
    }
    const char *fields =
        shell("make -s deb >/dev/null; package=$(echo build/eigenshim_" ES_VERSION "_*.deb)\n"
              "dpkg-deb -f $package; dpkg-deb -c $package");
    assert_contains(fields, "libglpk");
    assert_contains(fields, "libopenblas0");
    assert_contains(fields, "./usr/share/man/man7/eigenshim.7.gz");
}

static void another_system_is_told_just_what_it_lacks(UNUSED_STATE) {
    const char *output =
        shell("mkdir $root.path\n"
              "ln -s $(command -v sh sort dirname cc pkg-config) $root.path\n"
              "! CC=cc PATH=$root.path sh src/tools/packages.sh gcc libgsl-dev \\\n"
              "    libnothing-dev no-such-tool");
    assert_contains(output, "Missing: the library nothing");
    assert_contains(output, "Missing: the program no-such-tool");
    assert_null(strstr(output, "gsl"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_installed_program_needs_nothing_beside_it),
        cmocka_unit_test(the_manuals_example_builds_through_pkg_config_and_plans),
        cmocka_unit_test(a_program_for_release_1_0_gives_the_same_results),
        cmocka_unit_test(a_hosts_gslcblas_cannot_take_the_place_of_openblas),
        cmocka_unit_test(the_readmes_magnet_goes_through_the_readmes_round),
        cmocka_unit_test(the_library_the_header_and_the_manual_name_the_same_functions),
        cmocka_unit_test(bash_completes_commands_and_values),
        cmocka_unit_test(uninstall_leaves_no_file),
        cmocka_unit_test(the_package_depends_on_what_it_links),
        cmocka_unit_test(another_system_is_told_just_what_it_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
