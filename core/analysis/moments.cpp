#include "mortise/analysis/moments.h"

#include "mortise/math/transform.h"

#include <Eigen/Eigenvalues>

namespace mortise {

Moments Moments::about(const Vec3& origin, double amount, const Vec3& first, const Mat3& second) {
    if (!(amount > 0)) return {};
    const Vec3 offset = first / amount;
    return {amount, origin + offset, second - amount * offset * offset.transpose()};
}

Moments Moments::moved(const Mat4& rigid) const {
    if (amount == 0) return {};
    const Mat3 turn = rigid.topLeftCorner<3, 3>();
    return {amount, transform_point(rigid, centroid), turn * spread * turn.transpose()};
}

Moments& Moments::operator+=(const Moments& other) {
    if (other.amount == 0) return *this;
    if (amount == 0) return *this = other;
    const Vec3 step = other.centroid - centroid;
    const double share = other.amount / (amount + other.amount);
    spread += other.spread + amount * share * step * step.transpose();
    centroid += share * step;
    amount += other.amount;
    return *this;
}

Moments moments_of(const Boundary& boundary) {
    // Each triangle is the base of a tetrahedron with its apex here, where little cancels.
    const Vec3 apex = bounds(boundary).centre();
    double volume = 0;
    Vec3 first = Vec3::Zero();
    Mat3 second = Mat3::Zero();
    for (const Triangle& triangle : boundary.triangles) {
        Mat3 corners;
        for (int k = 0; k < 3; ++k) corners.col(k) = boundary.points[triangle[k]] - apex;
        const double part = corners.determinant() / 6;
        const Vec3 sum = corners.rowwise().sum();
        volume += part;
        first += part / 4 * sum;
        second += part / 20 * (corners * corners.transpose() + sum * sum.transpose());
    }
    return Moments::about(apex, volume, first, second);
}

PrincipalAxes principal_axes(const Mat3& inertia) {
    // Rounding noise would otherwise turn the axes of a symmetric body at random.
    const double noise = 1e-12 * inertia.trace();
    const Eigen::SelfAdjointEigenSolver<Mat3> solver(
        Mat3((inertia.array().abs() > noise).select(inertia, 0)));
    PrincipalAxes found{solver.eigenvalues(), solver.eigenvectors()};
    for (int k = 0; k < 2; ++k) {
        Eigen::Index largest = 0;
        found.axes.col(k).cwiseAbs().maxCoeff(&largest);
        if (found.axes(largest, k) < 0) found.axes.col(k) *= -1;
    }
    found.axes.col(2) = found.axes.col(0).cross(found.axes.col(1));
    return found;
}

} // namespace mortise
