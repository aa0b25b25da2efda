#include "support/os.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <string>
#include <thread>

#include <fcntl.h>

#ifdef _WIN32
#define NOMINMAX
#define WIN32_LEAN_AND_MEAN
#include <io.h>
#include <windows.h>
#else
#include <dlfcn.h>
#include <sched.h>
#include <sys/stat.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#endif

namespace l1qp::os {
namespace {

namespace fs = std::filesystem;

fs::path temporary_name(fs::path file) {
  static std::atomic<unsigned> count = 0;
  return file += '.' + std::to_string(process_id()) + '.' + std::to_string(count++) + ".tmp";
}

int write_and_close(std::FILE* stream, std::string_view bytes) {
  if (stream == nullptr) return errno;
  const int code = write_stream(stream, bytes);
  return std::fclose(stream) != 0 && code == 0 ? errno : code;
}

int move_over(const fs::path& draft, const fs::path& file, int code) {
  std::error_code error;
  if (code == 0) fs::rename(draft, file, error);
  if (error) code = error.default_error_condition().value();
  if (code != 0) fs::remove(draft, error);
  return code;
}

}  // namespace

int write_stream(std::FILE* stream, std::string_view bytes) {
  return std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size() && std::fflush(stream) == 0 ? 0 : errno;
}

#ifdef _WIN32

double thread_seconds() {
  FILETIME unused;
  FILETIME kernel;
  FILETIME user;
  GetThreadTimes(GetCurrentThread(), &unused, &unused, &kernel, &user);
  const auto seconds = [](FILETIME time) { return 1e-7 * (0x1p32 * time.dwHighDateTime + time.dwLowDateTime); };
  return seconds(kernel) + seconds(user);
}

int available_processors() {
  DWORD_PTR own = 0;
  DWORD_PTR all = 0;
  return GetProcessAffinityMask(GetCurrentProcess(), &own, &all) != 0 ? std::max(std::popcount(own), 1) : 1;
}

long process_id() { return static_cast<long>(GetCurrentProcessId()); }

bool is_error_stream_a_terminal() { return _isatty(_fileno(stderr)) != 0; }

std::FILE* open_to_read(const fs::path& file) {
  if (file != "-") return _wfopen(file.c_str(), L"rb");
  _setmode(_fileno(stdin), _O_BINARY);
  return stdin;
}

int check_writable(const fs::path& file_or_folder) { return _waccess(file_or_folder.c_str(), 2) == 0 ? 0 : errno; }

int write_in_place(const fs::path& file, std::string_view bytes) {
  return write_and_close(_wfopen(file.c_str(), L"wb"), bytes);
}

int replace_file(const fs::path& file, std::string_view bytes) {
  const fs::path draft = temporary_name(file);
  const int code = write_in_place(draft, bytes);
  // This call keeps the access list, but needs an older file.
  if (code == 0 && ReplaceFileW(file.c_str(), draft.c_str(), nullptr, 0, nullptr, nullptr) != 0) return 0;
  return move_over(draft, file, code);
}

void* open_library(const char* name) { return LoadLibraryA(name); }

void* find_symbol(void* library, const char* name) {
  return reinterpret_cast<void*>(
      GetProcAddress(library != nullptr ? static_cast<HMODULE>(library) : GetModuleHandleA(nullptr), name));
}

void catch_stop_signals(void (*handler)(int)) {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, handler);
}

void prepare_process() { _setmode(_fileno(stdout), _O_BINARY); }

#else

namespace {

/// Holds back the signals that would end the process, for as long as it lives.
class DeferredSignals {
 public:
  DeferredSignals() {
    sigset_t deferred;
    sigemptyset(&deferred);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&deferred, signal);
    pthread_sigmask(SIG_BLOCK, &deferred, &before_);
  }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

constexpr mode_t anyone_may_write = 0666;

std::FILE* stream_like(int descriptor, const fs::path& older) {
  if (descriptor < 0) return nullptr;
  if (struct stat status{}; stat(older.c_str(), &status) == 0) {
    // Only the superuser may give a file away, but a member of its group may keep that.
    [[maybe_unused]] const bool is_kept =
        fchown(descriptor, status.st_uid, status.st_gid) == 0 || fchown(descriptor, -1, status.st_gid) == 0;
    fchmod(descriptor, status.st_mode & 07777U);
  }
  return fdopen(descriptor, "wb");
}

/// Linux can write a file that has no name yet, so that even a killed process leaves nothing.
bool write_unnamed([[maybe_unused]] const fs::path& file, [[maybe_unused]] std::string_view bytes,
                   [[maybe_unused]] const fs::path& draft) {
#ifdef O_TMPFILE
  const int descriptor = open(file.has_parent_path() ? file.parent_path().c_str() : ".",
                              O_TMPFILE | O_WRONLY | O_CLOEXEC, anyone_may_write);
  std::FILE* const stream = stream_like(descriptor, file);
  if (stream == nullptr) return false;
  const std::string handle = "/proc/self/fd/" + std::to_string(descriptor);
  const bool is_named = write_stream(stream, bytes) == 0 &&
                        linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, draft.c_str(), AT_SYMLINK_FOLLOW) == 0;
  return std::fclose(stream) == 0 && is_named;
#else
  return false;
#endif
}

}  // namespace

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

int available_processors() {
#ifdef __linux__
  if (cpu_set_t own; sched_getaffinity(0, sizeof own, &own) == 0) return CPU_COUNT(&own);
#endif
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

long process_id() { return getpid(); }

bool is_error_stream_a_terminal() { return isatty(STDERR_FILENO) != 0; }

std::FILE* open_to_read(const fs::path& file) { return file == "-" ? stdin : std::fopen(file.c_str(), "rb"); }

int check_writable(const fs::path& file_or_folder) { return access(file_or_folder.c_str(), W_OK) == 0 ? 0 : errno; }

int write_in_place(const fs::path& file, std::string_view bytes) {
  return write_and_close(std::fopen(file.c_str(), "wb"), bytes);
}

int replace_file(const fs::path& file, std::string_view bytes) {
  const DeferredSignals deferred;
  const fs::path draft = temporary_name(file);
  if (write_unnamed(file, bytes, draft)) return move_over(draft, file, 0);
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, anyone_may_write);
  return move_over(draft, file, write_and_close(stream_like(descriptor, file), bytes));
}

void* open_library(const char* name) { return dlopen(name, RTLD_NOW | RTLD_LOCAL); }

void* find_symbol(void* library, const char* name) { return dlsym(library != nullptr ? library : RTLD_DEFAULT, name); }

void catch_stop_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

#ifdef __GLIBC__
namespace {

constexpr int mebibyte = 1 << 20;

/// On a large problem, page faults take a fifth of the time. So the heap is extended at once, by addresses alone, and
/// asks for huge pages there. A small problem never gets so far, and is spared clearing one.
void ask_for_huge_pages() {
  constexpr int reserved = 1024 * mebibyte;
  constexpr std::uintptr_t huge_page = 2 * mebibyte;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  char* const end = static_cast<char*>(sbrk(0));
  mallopt(M_TRIM_THRESHOLD, reserved + 128 * mebibyte);
  mallopt(M_TOP_PAD, reserved);
  void* volatile const first = std::malloc(mebibyte);  // NOLINT(*-no-malloc)
  std::free(first);                                    // NOLINT(*-no-malloc)
  mallopt(M_TOP_PAD, mebibyte);
  char* const from = end + 3 * huge_page - reinterpret_cast<std::uintptr_t>(end) % huge_page;
  if (char* const to = static_cast<char*>(sbrk(0)); to > from) madvise(from, to - from, MADV_HUGEPAGE);
}

}  // namespace
#endif

void prepare_process() {
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
#ifdef __GLIBC__
  // A solve frees and takes memory all the time. Handing it back to the system would cost a page fault each time.
  mallopt(M_MMAP_THRESHOLD, 32 * mebibyte);
  mallopt(M_TRIM_THRESHOLD, 128 * mebibyte);
  ask_for_huge_pages();
#endif
}

#endif

}  // namespace l1qp::os
