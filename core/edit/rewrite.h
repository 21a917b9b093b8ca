#pragma once

#include "mortise/edit/fresh_names.h"
#include "mortise/model/hierarchy.h"

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace mortise {

/// Changes to the members of several combinations at once. Nothing is renumbered until finish(),
/// so paths that were resolved beforehand stay good throughout.
class Rewrite {
public:
    explicit Rewrite(Database& database) : database_(database), names_(database) {}

    std::string fresh_name(std::string wanted) { return names_.take(std::move(wanted)); }

    // Both come before all other changes, and a path that may pass the same way must be followed
    // again.

    /// Copies the shared objects on the way to `place`, from the one at `first_depth` down to its
    /// end, so that a change there reaches no other instance.
    void unshare(const ResolvedPath& place, std::size_t first_depth = 1);
    /// The same, down to its parent.
    void unshare_above(const ResolvedPath& place, std::size_t first_depth);
    /// The same arcs, through the objects as they are now.
    ResolvedPath followed_again(ResolvedPath place) const;

    /// Takes it from its parent, with whatever was subtracted from it alone. An object that is
    /// then unused is deleted, as is a combination that is left empty.
    void take_out(const ResolvedPath& place);
    void take_out(const std::string& parent, std::size_t member);
    /// Takes it from every combination, and deletes it.
    void discard(const std::string& name);

    /// Adds a member in the role that `place`, which is no top, has. It is among the results.
    void add_beside(const ResolvedPath& place, Member member);
    /// Applies an operator to the value of the combination's tree that ends at this token.
    void operate(const std::string& combination, std::size_t token, ListedMember operation);
    /// Makes it one of the results.
    void keep(const ResolvedPath& place) { results_.push_back({place, std::nullopt}); }

    /// Makes the changes, and returns the results' new paths. Throws Error at a cycle.
    std::vector<std::string> finish();

private:
    /// A member as it was, or the nth that was added beside that one.
    using Origin = std::pair<std::size_t, std::optional<std::size_t>>;
    struct Draft {
        std::set<std::size_t> removed;
        std::map<std::size_t, std::vector<Member>> beside;
        std::map<std::size_t, std::vector<ListedMember>> operations;

        Combination result;
        std::vector<Origin> origins; ///< of the result's members
        std::map<Origin, std::string> steps;
    };
    struct Result {
        ResolvedPath place;
        std::optional<std::size_t> addition;
    };

    void build(const Object& object, Draft& draft) const;
    void settle_drafts();
    void delete_unused();
    std::optional<std::string> new_path(const Result& result) const;

    Database& database_;
    FreshNames names_;
    std::map<std::string, Draft> drafts_;
    std::set<std::string> discarded_;
    std::set<std::string> loosened_; ///< those that may have lost their last user
    std::vector<Result> results_;
    std::map<std::string, std::size_t> use_counts_; ///< empty until unshare() needs them
};

} // namespace mortise
