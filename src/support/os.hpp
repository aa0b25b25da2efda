// All that depends on the operating system.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace l1qp::os {

/// The processor time of the calling thread.
double thread_seconds();

/// The processors that this process may run on.
int available_processors();
long process_id();

bool is_error_stream_a_terminal();

/// For bytes, as fopen does it. `-` is standard input, which the caller must not close.
std::FILE* open_to_read(const std::filesystem::path& file);

/// These return 0, or a value of errno.
int check_writable(const std::filesystem::path& file_or_folder);
int write_stream(std::FILE* stream, std::string_view bytes);
/// For a device or a pipe.
int write_in_place(const std::filesystem::path& file, std::string_view bytes);
/// An older file gives way only to a whole new one, which takes its permissions. No temporary file is left behind.
int replace_file(const std::filesystem::path& file, std::string_view bytes);

/// Null if there is none. A null library stands for the program and all that it is linked to.
void* open_library(const char* name);
void* find_symbol(void* library, const char* name);

// These change the whole process, so only the command uses them.

/// The first request to stop calls the handler, and a second one ends the process.
void catch_stop_signals(void (*handler)(int));
/// A closed pipe or a limit on the size of files becomes an error of the write, standard output carries bytes as they
/// are, and memory that is freed is kept for the next use.
void prepare_process();

}  // namespace l1qp::os
