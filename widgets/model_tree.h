#pragma once

#include "mortise/widgets/catalogue.h"
#include "mortise/widgets/property_rows.h"
#include "mortise/widgets/tree_model.h"
#include "mortise/widgets/workbench.h"

#include <QTimer>
#include <QTreeView>
#include <set>

namespace mortise {

class TextField;

/// The objects of the database from their tops down, in step with the selection and the picture.
class ModelTree : public QTreeView {
public:
    static constexpr int row_height = 24;

    ModelTree(Workbench& bench, const Catalogue& catalogue, Attempt attempt);

    /// Shows only the objects that Census::search() finds; with no text, the whole tree again.
    void search(const QString& text);
    /// Opens a field over the name of the object that was selected last.
    void rename_selected();

    /// Invalid if no row has this path.
    QModelIndex find(const std::string& path) const { return model_.find(path); }
    // Where a row's parts are, in the viewport of this widget; null for one that it lacks.
    QRect eye_of(const QModelIndex& index) const;
    QRect badge_of(const QModelIndex& index) const;
    QRect name_of(const QModelIndex& index) const;
    /// What is wrong at the node, or how much is wrong below it; empty if nothing is.
    QString problem_at(const QModelIndex& index) const;

    void keyboardSearch(const QString& /*letters*/) override {}

protected:
    void drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                 const QModelIndex& index) const override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool event(QEvent* event) override;
    bool viewportEvent(QEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;
    void selectionChanged(const QItemSelection& selected,
                          const QItemSelection& deselected) override;
    void scrollContentsBy(int dx, int dy) override;

private:
    /// Where the dragged rows would go.
    struct Drop {
        std::string destination; ///< `/` for the top
        std::string before = {};
        QRect mark = {}; ///< a row to go into, or a line with no height to go to
    };
    struct Drag {
        QPoint start;
        QPoint place = {};
        bool under_way = false;
        std::optional<Drop> drop = {};
        int resting = 0; ///< ticks for which the destination has been the same
    };

    // In model_tree.cpp
    void rebuild(bool keep_place);
    void follow_rename(const Database& before, const Database& after);
    void follow_selection();
    bool click_control(const QMouseEvent& event);
    void offer_operators(const QModelIndex& index);
    void place_name_field();
    void close_name_field();

    // In model_tree_painting.cpp
    void paint_status(QPainter& painter, const QModelIndex& index, QRect& room) const;
    QString tip_at(const QPoint& place) const;

    // In model_tree_dragging.cpp
    std::optional<Drop> drop_at(const QPoint& place) const;
    void follow_drag();
    void tick_drag();
    void end_drag();

    Workbench& bench_;
    const Catalogue& catalogue_;
    Attempt attempt_;
    TreeModel model_;
    std::string search_;
    std::set<std::string> expanded_;
    std::set<std::string> known_tops_;
    QPersistentModelIndex hovered_;
    bool following_ = false; ///< the selection is being changed by this widget, not by the user
    bool revealing_ = false; ///< the selection is to be scrolled to as soon as it has a row
    TextField* name_field_;
    std::string renamed_; ///< the path that the field is open on
    std::optional<Drag> drag_;
    QTimer drag_ticker_;
    std::vector<Subscription> subscriptions_;
};

/// The tree under a field to search it with.
class TreePanel : public QWidget {
public:
    explicit TreePanel(ModelTree* tree);

    void begin_search();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    ModelTree* tree_;
    QLineEdit* field_;
};

} // namespace mortise
