#pragma once

#include "mortise/edit/history.h"
#include "mortise/edit/signal.h"
#include "mortise/model/database.h"
#include "mortise/model/globals.h"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace mortise {

class Journal;

/// An edit that the user is still shaping, as in a drag. It shows in the database, on top of any
/// other edits, but is neither saved nor in the history until it is accepted.
class PendingEdit {
public:
    virtual ~PendingEdit() = default;
    virtual std::string label() const = 0;
    /// Throws Error if it cannot be done, as when its object has been removed meanwhile.
    virtual void apply(Database& database) const = 0;
    /// Whether it waits for `accept` or `reject`, rather than ending with a gesture.
    virtual bool awaits_answer() const { return true; }
};

/// The database being edited, with its history and the file that it came from.
class Document {
public:
    Document();
    ~Document();

    /// With the pending edit, if any. Copy it for a snapshot that a job can read.
    const Database& database() const { return shown_; }
    /// Empty if it has never been saved.
    const std::string& path() const { return path_; }

    /// Starts over with another database, which is what the file holds now, if there is one.
    void open(Database database, std::string path);

    /// One step of the history: what `change` makes of a copy. If that throws, nothing changes.
    void edit(std::string label, const std::function<void(Database&)>& change);

    const History& history() const { return history_; }
    /// Both throw Error if there are not that many steps, or a transaction is open.
    void undo(std::size_t steps = 1);
    void redo(std::size_t steps = 1);

    /// Null if there is none.
    const std::shared_ptr<const PendingEdit>& pending() const { return pending_; }
    /// Replaces the pending edit; null rejects it. Throws Error, and changes nothing, if the new
    /// one cannot be applied.
    void set_pending(std::shared_ptr<const PendingEdit> pending);
    void accept_pending();
    /// Rejects the pending edit in favour of what `make` does, with no word to the listeners in
    /// between, so that a picture does not jump back for a moment.
    void replace_pending(const std::function<void()>& make);

    /// Whether it differs from what was last opened or saved.
    bool modified() const { return !settled_.is_same_snapshot(saved_); }
    /// Whether something else has written the file since then.
    bool changed_on_disk() const;
    /// Saves to `path`, which becomes the document's. Unless `overwrite` is set, it refuses to
    /// replace anything but the document's own file as it was last seen. Returns warnings.
    /// Throws Error, leaving both the file and the document as they were.
    /// `run` may have the writing done on another thread, but returns only when it has ended.
    std::vector<std::string>
    save(const std::string& path, bool overwrite = false,
         const std::function<void(const std::function<void()>&)>& run = {});

    /// From now on, unsaved edits are recorded in this folder.
    void keep_journal_in(std::string folder);
    /// Empty if no journal is kept.
    const std::string& journal_folder() const { return journal_folder_; }
    /// Why the last edit is not in the journal; empty if it is. The edit itself stands.
    const std::string& journal_problem() const { return journal_problem_; }

    /// The listener is called after every change of the database, the path or modified().
    [[nodiscard]] Subscription subscribe(std::function<void()> listener) const {
        return changed_.subscribe(std::move(listener));
    }

private:
    friend class Transaction;

    void require_no_transaction() const;
    void mark_saved(std::string path, Database saved);
    void go_to(std::size_t step_count);
    void end_step(std::string label);
    void write_journal();
    void show();

    History history_{new_database()};
    Database settled_; ///< without the pending edit, but with what open transactions have done
    Database shown_;
    std::shared_ptr<const PendingEdit> pending_;
    int open_transactions_ = 0;

    std::string path_;
    std::string absolute_path_; ///< since a script may change the working folder
    std::string stamp_;
    Database saved_;

    std::string journal_folder_;
    std::unique_ptr<Journal> journal_;
    std::string journal_problem_;
    Signal changed_;
};

/// Makes one step of all the edits during its life, and takes them back unless it is committed.
/// Transactions may nest.
class Transaction {
public:
    Transaction(Document& document, std::string label);
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;
    ~Transaction();

    void commit();

private:
    Document* document_; ///< null once committed
    std::string label_;
    Database start_;
};

} // namespace mortise
