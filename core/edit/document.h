#pragma once

#include "mortise/edit/signal.h"
#include "mortise/model/database.h"
#include "mortise/model/globals.h"

#include <string>

namespace mortise {

/// The database being edited, and the file that it came from.
class Document {
public:
    /// Copy it for a snapshot that a job can read.
    const Database& database() const { return database_; }
    /// Empty if it has never been saved.
    const std::string& path() const { return path_; }

    /// Starts over with another database.
    void open(Database database, std::string path) {
        database_ = std::move(database);
        path_ = std::move(path);
        changed_.notify();
    }

    void commit(Database database) {
        database_ = std::move(database);
        changed_.notify();
    }

    /// The listener is called after every change of the database or the path.
    [[nodiscard]] Subscription subscribe(std::function<void()> listener) const {
        return changed_.subscribe(std::move(listener));
    }

private:
    Database database_ = new_database();
    std::string path_;
    Signal changed_;
};

} // namespace mortise
