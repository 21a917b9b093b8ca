#pragma once

#include "mortise/edit/census.h"
#include "mortise/model/globals.h"

#include <QAbstractItemModel>

namespace mortise {

/// What is to be said of one instance of an object.
struct TreeItem {
    std::string name;
    std::string path;
    ObjectPtr object;        ///< null for a member that does not exist
    std::optional<Token> op; ///< how it joins its siblings; nothing where that goes without saying
    bool in_region = false;  ///< below a region, and so only a part of its shape
    bool repeats = false;    ///< it is one of its own ancestors
    std::optional<Colour> colour;
    bool colour_is_locked = false;

    const Combination* combination() const {
        return object && !repeats ? object->combination() : nullptr;
    }
};

/// A census as a tree, from its tops or from the objects that a search finds. A row costs nothing
/// until it is looked at.
class TreeModel : public QAbstractItemModel {
public:
    TreeModel();
    ~TreeModel() override;

    void reset(std::shared_ptr<const Census> census, const std::string& search);
    const Census& census() const { return *census_; }
    bool is_searching() const { return searching_; }

    const TreeItem& item_at(const QModelIndex& index) const;
    std::string path_at(const QModelIndex& index) const;
    /// Invalid if no row has this path.
    QModelIndex find(const std::string& path) const;

    QModelIndex index(int row, int column, const QModelIndex& parent = {}) const override;
    QModelIndex parent(const QModelIndex& child) const override;
    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& /*parent*/) const override { return 1; }
    /// Always, since the view asks it of every row; item_at() knows better.
    bool hasChildren(const QModelIndex& /*parent*/) const override { return true; }
    QVariant data(const QModelIndex& index, int role) const override;

private:
    struct Node;

    Node& node_at(const QModelIndex& index) const;
    TreeItem top_item(const std::string& name) const;
    TreeItem item_below(const TreeItem& above, const std::string& name,
                        const std::string& step) const;

    std::shared_ptr<const Census> census_;
    ColourTable colours_;
    bool searching_ = false;
    std::vector<std::string> found_;
    const std::vector<std::string>* tops_ = &found_;
    std::unique_ptr<Node> root_; ///< not shown; an index points to the node of its parent
};

} // namespace mortise
