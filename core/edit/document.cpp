#include "mortise/edit/document.h"

#include "mortise/edit/journal.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

#include <filesystem>

namespace mortise {

namespace fs = std::filesystem;

Document::Document() : settled_(history_.current()), shown_(settled_), saved_(settled_) {}

Document::~Document() = default;

void Document::open(Database database, std::string path) {
    require_no_transaction();
    history_ = History(database);
    settled_ = std::move(database);
    pending_.reset();
    mark_saved(std::move(path), settled_);
}

void Document::edit(std::string label, const std::function<void(Database&)>& change) {
    Database changed = settled_;
    change(changed);
    settled_ = std::move(changed);
    end_step(std::move(label));
    show();
}

void Document::undo(std::size_t steps) {
    const std::size_t done = history_.done().size();
    if (steps > done)
        throw Error(done == 0 ? "there is nothing to undo"
                              : fmt::format("no more than {} can be undone", done));
    go_to(done - steps);
}

void Document::redo(std::size_t steps) {
    const std::size_t undone = history_.undone().size();
    if (steps > undone)
        throw Error(undone == 0 ? "there is nothing to redo"
                                : fmt::format("no more than {} can be redone", undone));
    go_to(history_.done().size() + steps);
}

void Document::set_pending(std::shared_ptr<const PendingEdit> pending) {
    Database shown = settled_;
    if (pending) pending->apply(shown);
    pending_ = std::move(pending);
    shown_ = std::move(shown);
    changed_.notify();
}

void Document::accept_pending() {
    if (!pending_) throw Error("nothing is being edited");
    edit(pending_->label(), [&](Database& database) {
        pending_->apply(database);
        pending_.reset();
    });
}

void Document::replace_pending(const std::function<void()>& make) {
    pending_.reset();
    const Database before = shown_ = settled_;
    make();
    if (shown_.is_same_snapshot(before)) changed_.notify();
}

bool Document::changed_on_disk() const {
    const std::string stamp = file_stamp(absolute_path_);
    return !stamp.empty() && stamp != stamp_;
}

std::vector<std::string>
Document::save(const std::string& path, bool overwrite,
               const std::function<void(const std::function<void()>&)>& run) {
    require_no_transaction();
    if (path.empty()) throw Error("the database has no file yet; give it a name that ends in .g");
    const std::string target = path == path_ ? absolute_path_ : path;
    std::error_code error;
    const bool is_own = path == path_ || fs::equivalent(target, absolute_path_, error);
    if (!overwrite && is_own && changed_on_disk())
        throw Error(path + ": something else has changed it since it was read; save under another "
                           "name, or overwrite it with save -f");
    if (!overwrite && !is_own && fs::exists(target, error))
        throw Error(path + ": it exists; overwrite it with save -f");
    // The window stays live meanwhile, so the document may have moved on by the end.
    const Database snapshot = settled_;
    std::vector<std::string> warnings;
    const auto write = [&] { warnings = write_database(snapshot, target); };
    run ? run(write) : write();
    mark_saved(path == path_ && fs::absolute(path, error) != target ? target : path, snapshot);
    return warnings;
}

void Document::keep_journal_in(std::string folder) {
    journal_folder_ = std::move(folder);
    journal_.reset();
    if (modified()) write_journal();
}

void Document::require_no_transaction() const {
    if (open_transactions_ > 0) throw Error("that cannot be done within a transaction");
}

void Document::mark_saved(std::string path, Database saved) {
    std::error_code error;
    path_ = std::move(path);
    absolute_path_ = path_.empty() ? fs::path() : fs::absolute(path_, error);
    stamp_ = file_stamp(absolute_path_);
    saved_ = std::move(saved);
    journal_.reset();
    write_journal();
    show();
}

void Document::go_to(std::size_t step_count) {
    require_no_transaction();
    history_.go_to(step_count);
    settled_ = history_.current();
    write_journal();
    show();
}

void Document::end_step(std::string label) {
    if (open_transactions_ > 0 || settled_.is_same_snapshot(history_.current())) return;
    history_.add({std::move(label), settled_});
    write_journal();
}

void Document::write_journal() {
    journal_problem_.clear();
    if (journal_folder_.empty() || !modified()) return journal_.reset();
    if (!journal_)
        journal_ = std::make_unique<Journal>(journal_folder_, absolute_path_, stamp_, saved_);
    try {
        journal_->record(settled_);
    } catch (const Error& error) {
        journal_problem_ = error.what();
    }
}

void Document::show() {
    shown_ = settled_;
    try {
        if (pending_) pending_->apply(shown_);
    } catch (const Error&) {
        // It stays pending, and accepting it will say what is wrong.
        shown_ = settled_;
    }
    changed_.notify();
}

Transaction::Transaction(Document& document, std::string label)
    : document_(&document), label_(std::move(label)), start_(document.settled_) {
    ++document.open_transactions_;
}

Transaction::~Transaction() {
    if (!document_) return;
    --document_->open_transactions_;
    document_->settled_ = std::move(start_);
    document_->show();
}

void Transaction::commit() {
    Document& document = *std::exchange(document_, nullptr);
    --document.open_transactions_;
    document.end_step(std::move(label_));
    document.changed_.notify();
}

} // namespace mortise
