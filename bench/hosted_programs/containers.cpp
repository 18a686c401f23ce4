// The standard containers and strings under random edits.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <deque>
#include <functional>
#include <iomanip>
#include <iostream>
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <queue>
#include <random>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

struct Base { virtual ~Base() = default; int a = 1; };
struct Left : virtual Base { int b = 2; };
struct Right : virtual Base { int c = 3; };
struct Both : Left, Right { int d = 4; };

static std::mt19937 draw(7);

static void trees() {
    std::set<int> set;
    unsigned sum = 0;
    for (int n = 0; n < 3000; n++) {
        int key = draw() % 200;
        if (draw() % 2) set.insert(key); else set.erase(key);
        if (!set.empty()) sum = sum * 31 + *set.begin() + *set.rbegin();
    }
    for (auto at = set.rbegin(); at != set.rend(); ++at) sum = sum * 31 + *at;
    while (!set.empty()) set.erase(set.begin());
    std::cout << sum << ' ' << (set.begin() == set.end()) << '\n';
}

static void strings() {
    std::map<std::string, int> ordered;
    std::unordered_map<std::string, int> hashed;
    std::string text;
    for (int n = 0; n < 120; n++) {
        std::string word = "w" + std::to_string(draw() % 90) + std::string(draw() % 20, 'x');
        ordered[word]++, hashed[word] += n;
        text.insert(draw() % (text.size() + 1), word);
        text.replace(draw() % text.size(), 3, "<>");
        if (n % 3 == 0) text.erase(draw() % text.size(), 25);
    }
    for (auto &[word, sum] : hashed) std::cout << word.substr(1, 2) << ':' << sum << ' ';
    std::string copy = text;
    copy.resize(20);
    copy += ordered.begin()->first;
    copy.swap(text);
    std::cout << '\n' << text << copy.capacity() << ' ' << copy.rfind("w1") << ' '
              << copy.find_first_not_of("wx") << ' ' << copy.find_last_of('<') << ' '
              << (copy < text) << std::stod("2.5") << std::stoi("-7") << '\n';
    std::string line;
    for (double real; std::cin >> real;) std::cout << real << '|';
    std::cin.clear();
    while (std::getline(std::cin, line)) std::cout << line.size() << ';';
}

static void sequences() {
    std::list<int> list, other{5, 3};
    std::deque<double> deque;
    std::priority_queue<int> heap;
    for (int n = 0; n < 40; n++) list.push_back(draw() % 50), deque.push_front(n / 7.0), heap.push(n * n % 23);
    list.sort(), list.unique(), list.reverse(), list.swap(other), list.splice(list.begin(), other);
    for (int n : list) std::cout << std::setw(3) << std::setfill('.') << n;
    std::stable_sort(deque.begin(), deque.end(), [](double a, double b) { return std::sin(a) < std::sin(b); });
    std::cout << '\n' << std::fixed << std::setprecision(12) << deque[3] << ' ' << std::scientific
              << std::accumulate(deque.begin(), deque.end(), 0.0) << ' ' << heap.top() << '\n';
}

int main() {
    trees(), strings(), sequences();
    std::shared_ptr<Base> shared = std::make_shared<Both>(), again = shared;
    Left *volatile left = dynamic_cast<Left *>(shared.get());
    std::function<int(int)> add = [again](int n) { return n + int(again.use_count()); };
    std::complex<double> z(left->b, 1), w = std::exp(z / (z + 1.0));
    std::printf("%d %d %a\n", dynamic_cast<Right *>(left)->c, add(1), std::abs(w));
    std::cerr << std::boolalpha << true << std::showpos << 1 << std::endl;
}
