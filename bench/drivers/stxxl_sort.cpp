// Sorts 2^26 random keys with STXXL, in 64 MiB of memory and blocks of 256 KiB. Prints a JSON report.

#include <stxxl/sort>
#include <stxxl/stats>
#include <stxxl/vector>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <limits>
#include <random>

namespace {

struct Ascending {
    bool operator()(std::uint64_t a, std::uint64_t b) const { return a < b; }
    static std::uint64_t min_value() { return 0; }
    static std::uint64_t max_value() { return std::numeric_limits<std::uint64_t>::max(); }
};

using Keys = stxxl::VECTOR_GENERATOR<std::uint64_t, 1, 2, 256 * 1024>::result;

}  // namespace

int main() {
    Keys keys;
    std::mt19937_64 random(1);
    for (std::uint64_t i = 0; i < (std::uint64_t{1} << 26); i++) {
        keys.push_back(random());
    }
    keys.flush();

    const stxxl::stats_data before(*stxxl::stats::get_instance());
    const auto started = std::chrono::steady_clock::now();
    stxxl::sort(keys.begin(), keys.end(), Ascending(), 64 << 20);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
    const stxxl::stats_data moved = stxxl::stats_data(*stxxl::stats::get_instance()) - before;

    const long long bytes = moved.get_read_volume() + moved.get_written_volume();
    std::printf("{\"seconds\": %f, \"bytes\": %lld}\n", elapsed.count(), bytes);
    return stxxl::is_sorted(keys.begin(), keys.end()) ? 0 : 1;
}
