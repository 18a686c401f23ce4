// What clang -O0 leaves to libstdc++: the small members of strings and streams.
#include <arpa/inet.h>

#include <bitset>
#include <iomanip>
#include <iostream>
#include <memory>
#include <string>

using std::cin;
using std::cout;

int main() {
    std::string text = "more than fits in the object", part(text.begin() + 5, text.end());
    part.erase(part.begin());
    part.erase(part.begin() + 1, part.begin() + 3);
    *part.insert(part.begin() + 2, '?') += 1;
    cout << part << *text.rbegin() << *(text.rend() - 1) << std::string_view(text) << '\n';
    cout << std::setw(9) << std::setfill('.') << std::left << std::setprecision(3) << 3.14159;
    cout << cout.fill('_') << std::bitset<6>(5) << htonl(0x1020384) << ntohs(0x182) << '\n';

    char line[12];
    cin.tie(nullptr);
    cin >> line >> std::ws;
    cout << line << '|';
    cin.read(line, 3);
    for (int turn = 0; turn < 7; turn++) {
        cin.getline(line, turn == 3 ? 9 : sizeof line);
        cout << line << cin.gcount() << !cin << cin.eof() << cin.good() << bool(cin) << '\n';
        cin.clear();
    }

    auto shared = std::make_shared<int>(4);
    std::weak_ptr<int> weak = shared;
    cout << *weak.lock();
    shared.reset();
    cout << !weak.lock() << '\n';
}
