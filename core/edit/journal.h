#pragma once

// A record on disk of the edits that have not been saved, from which they can be had back after a
// crash. Each open document has a file of its own, locked for as long as its program runs.

#include "mortise/io/database_file.h"
#include "mortise/io/file.h"

#include <string>
#include <vector>

namespace mortise {

/// $XDG_STATE_HOME/mortise/journals, or the like; empty for a user with no home.
std::string default_journal_folder();

class Journal {
public:
    /// `saved` is what the file at `path` holds, which has that file_stamp(). With no file there,
    /// the journal holds the whole database. Nothing is written before the first edit.
    Journal(std::string folder, const std::string& path, const std::string& stamp,
            const Database& saved);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    /// Removes the file, unless an exception is on its way out.
    ~Journal();

    /// Takes time for what has changed since the last call. Throws Error if it cannot write; the
    /// next call then makes up for this one.
    void record(const Database& current);

private:
    void rewrite(const Database& current);

    std::string folder_;
    std::string file_name_;
    std::string head_;
    Database saved_;
    Database recorded_;
    Descriptor file_;
    bool intact_ = false;
    std::size_t size_ = 0;
    std::size_t size_when_rewritten_ = 0;
};

/// A journal whose program has gone.
struct UnsavedWork {
    std::string journal;
    std::string path; ///< of the database, absolute; empty if that was never saved
};

/// The newest first.
std::vector<UnsavedWork> find_unsaved_work(const std::string& folder);

struct RecoveredWork {
    LoadedDatabase saved; ///< the file as it is now, with a warning if that is not as it was
    Database edited;      ///< the same, with every edit that was finished
};

/// Throws Error if the journal or the database cannot be read.
RecoveredWork read_unsaved_work(const UnsavedWork& work);
void discard(const UnsavedWork& work);

} // namespace mortise
