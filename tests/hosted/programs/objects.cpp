// Static objects, new and delete, vectors, sorting, strings, maps and streams.
#include <algorithm>
#include <iomanip>
#include <iostream>
#include <map>
#include <string>
#include <vector>

struct Noisy {
    const char *name;
    explicit Noisy(const char *name) : name(name) { std::cout << "make " << name << std::endl; }
    ~Noisy() { std::cout << "drop " << name << '\n'; }
};
static Noisy global("global");

struct Shape {
    virtual ~Shape() = default;
    virtual float area() const = 0;
};
struct Square : Shape {
    float side = 1.1f;
    float area() const override { return side * side; }
};

int main(int argc, char **) {
    static Noisy local("local");
    Shape *volatile shape = new Square;
    std::cout << std::setw(9) << shape->area() << ' ' << !!dynamic_cast<Square *>(shape) << '\n';
    delete shape;

    std::vector<int> numbers;
    for (int n = 0; n < 50; n++) numbers.push_back(n * n * argc % 37);
    std::sort(numbers.begin(), numbers.end());
    std::map<int, int> counts;
    for (int n : numbers) counts[n % 11]++;
    std::string text = "counts";
    for (auto [key, count] : counts) text.append(count, 'a' + key);
    int first;
    std::cin >> first;
    std::cout << text << ' ' << text.find("bb") << ' ' << std::hex << first + numbers[40] << '\n';
}
