#pragma once

#include "mortise/widgets/tree_model.h"
#include "mortise/widgets/workbench.h"

#include <QTreeView>
#include <set>

namespace mortise {

/// The objects of the database from their tops down, in step with the selection and the picture.
class ModelTree : public QTreeView {
public:
    explicit ModelTree(Workbench& bench);

    /// Where a row's show-and-hide button is, in the viewport of this widget.
    QRect eye_of(const QModelIndex& index) const;
    /// What is wrong at the node, or how much is wrong below it; empty if nothing is.
    QString problem_at(const QModelIndex& index) const;

protected:
    void drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                 const QModelIndex& index) const override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    bool viewportEvent(QEvent* event) override;
    void selectionChanged(const QItemSelection& selected,
                          const QItemSelection& deselected) override;
    void verticalScrollbarValueChanged(int value) override;

private:
    JobQueue::Work listing_work();
    void rebuild(const Database& database, const std::vector<std::string>& tops);
    void follow_selection(bool reveal);
    bool click_eye(const QMouseEvent& event);
    void paint_status(QPainter& painter, const QModelIndex& index, QRect& room) const;

    Workbench& bench_;
    TreeModel model_;
    Database listed_;
    std::vector<std::string> tops_;
    std::set<std::string> expanded_;
    QPersistentModelIndex hovered_;
    bool following_ = false; ///< the selection is being changed by this widget, not by the user
    RenewedJob listing_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
