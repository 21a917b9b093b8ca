#pragma once

#include "mortise/model/object.h"

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// What became of one name. `before` is null for a new object, and `after` for a removed one.
struct Change {
    ObjectPtr before;
    ObjectPtr after;

    const std::string& name() const { return (after ? after : before)->name(); }
};

/// Objects by name, as a value. A copy takes constant time and is a snapshot: it never sees later
/// changes, and any thread may read it. A change takes logarithmic time and shares the rest.
class Database {
public:
    Database() = default;
    /// The names must differ.
    explicit Database(std::vector<ObjectPtr> objects);

    /// Null if there is none.
    ObjectPtr find(std::string_view name) const;
    /// Throws Error if there is none.
    ObjectPtr at(std::string_view name) const;
    bool contains(std::string_view name) const { return find(name) != nullptr; }
    std::size_t size() const { return size_; }
    /// In the byte order of their names, hidden ones included.
    std::vector<ObjectPtr> objects() const;

    /// Adds the object, or replaces the one of its name.
    void put(ObjectPtr object);
    void erase(std::string_view name);
    void apply(const Change& change) { change.after ? put(change.after) : erase(change.name()); }

    /// Where the data files that primitives name are looked for.
    const std::string& folder() const { return folder_; }
    void set_folder(std::string folder) { folder_ = std::move(folder); }

    /// Whether one is an unchanged copy of the other. Takes constant time.
    bool is_same_snapshot(const Database& other) const { return root_ == other.root_; }
    /// In order of name. Takes time for what the two do not share, not for their size.
    std::vector<Change> changes_since(const Database& earlier) const;

    struct Node;

private:
    std::shared_ptr<const Node> root_;
    std::size_t size_ = 0;
    std::string folder_;
};

} // namespace mortise
