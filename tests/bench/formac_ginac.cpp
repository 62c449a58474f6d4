// GiNaC's side of the FORMAC benchmarks. The argument names one.
#include <cmath>
#include <ginac/ginac.h>
#include <iostream>
#include <string>

using namespace GiNaC;

static void f_and_g() {
    const symbol m("m"), s("s"), e("e");
    const ex dm = -3 * m * s, ds = e - 2 * pow(s, 2), de = -s * (m + 2 * e);
    ex f = 1, g = 0;
    for (int n = 1; n <= 60; n++) {
        const ex h = expand(f.diff(m) * dm + f.diff(s) * ds + f.diff(e) * de - m * g);
        g = expand(g.diff(m) * dm + g.diff(s) * ds + g.diff(e) * de + f);
        f = h;
    }
    std::cout << f.nops() << ' ' << g.nops() << '\n';
}

static void long_sum() {
    const symbol x("x");
    ex s = 0;
    for (int i = 1; i <= 20000; i++) {
        s += i * pow(x, i);
    }
    std::cout << s.nops() << '\n';
}

static void derivative() {
    const symbol x("x");
    const ex d = ex(sin(exp(x * cos(x)) + log(1 + pow(x, 2)))).diff(x, 10);
    std::cout << std::lround(ex_to<numeric>(d.subs(x == 0.5).evalf()).to_double()) << '\n';
}

int main(int argc, char **argv) {
    const std::string name = argc == 2 ? argv[1] : "";
    void (*const run)() = name == "series" ? f_and_g : name == "sum" ? long_sum : name == "derivative" ? derivative : nullptr;
    if (run == nullptr) {
        return 2;
    }
    run();
    return 0;
}
